#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(kernel) = text.parse::<flowtex::kernel::Kernel>() {
        let _ = flowtex::kernel::Filter::new(&kernel, 20.0);
    }
});
