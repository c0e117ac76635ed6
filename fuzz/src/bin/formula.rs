#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(formula) = text.parse::<flowtex::field::Formula>() {
        flowtex_fuzz::draw(&formula);
    }
});
