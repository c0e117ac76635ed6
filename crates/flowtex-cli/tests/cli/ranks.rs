//! Runs under Open MPI.

use crate::*;

/// Each group is a number of ranks and their arguments.
fn mpirun(desk: &Desk, groups: &[(usize, &str)]) -> Command {
    let mut command = Command::new("mpirun");
    command
        .args(["--allow-run-as-root", "--oversubscribe", "--timeout", "120"])
        .current_dir(desk.0.path());
    for (index, (ranks, line)) in groups.iter().enumerate() {
        command.args((index > 0).then_some(":")).args([
            "-n",
            &ranks.to_string(),
            env!("CARGO_BIN_EXE_flowtex"),
        ]);
        command.args(line.split_whitespace());
    }
    command
}

#[test]
fn any_number_of_ranks_writes_the_bytes_of_one_process() {
    let desk = Desk::with_vortex();
    flowtex_testkit::practice::write(desk.0.path()).unwrap();
    let lines = [
        ("render u.npy v.npy --size 1700 --relief 0.5", "png"),
        ("render u.npy v.npy --size 900 --legend", "png"),
        ("render u.npy v.npy --size 900", "npy"),
        ("render wind.nc --projection orthographic --coastlines --size 900", "png"),
        ("animate u.npy v.npy --size 800 --frames 3", "npy"),
        ("animate tide.nc --unsteady --size 600 --frames 3", "gif"),
    ];
    for (line, format) in lines {
        let alone = json(&desk.run(&format!("{line} --stats -o alone.{format}")).out);
        for ranks in 1..=3 {
            let line = format!("{line} --stats -o shared.{format}");
            let Outcome { status, out, err } = Outcome::of(&mut mpirun(&desk, &[(ranks, &line)]));
            assert_eq!((status, err.matches("wrote").count()), (Some(0), 1), "{line}: {err}");
            assert!(
                desk.bytes(&format!("alone.{format}")) == desk.bytes(&format!("shared.{format}")),
                "{line}"
            );
            assert!(line.contains("relief") || json(&out)["samples"] == alone["samples"]);
            std::fs::remove_file(desk.path(&format!("shared.{format}"))).unwrap();
        }
    }
}

#[test]
fn a_rank_that_fails_ends_the_run_with_one_message_and_no_file() {
    let (desk, good) = (Desk::with_vortex(), "render u.npy v.npy --size 1700 -o a.png");
    let cases = [
        ([good, "render u.npy absent.npy -o a.png"], "rank 1 failed: absent.npy: cannot be read"),
        ([good, "render u.npy v.npy --size 900 -o a.png"], "pictures of different sizes"),
        (["render u.npy v.npy -o no/a.png", good], "no/a.png: cannot be written"),
        (["render --size 0"; 2], "whole pixels"),
    ];
    for ([writer, worker], cause) in cases {
        let Outcome { status, err, .. } =
            Outcome::of(&mut mpirun(&desk, &[(1, writer), (1, worker)]));
        assert!(
            status != Some(0) && err.contains(cause) && err.matches("error: ").count() == 1,
            "{err}"
        );
        assert_eq!(desk.names(), ["u.npy", "v.npy"]);
    }
}

#[test]
fn a_rank_that_is_killed_leaves_no_file() {
    let (desk, line) = (Desk::with_vortex(), "render u.npy v.npy --size 40000 -o a.png");
    let mut command = mpirun(&desk, &[(1, line)]);
    let doomed = format!("ulimit -t 1; exec \"$0\" {line}");
    command.args([":", "-n", "1", "sh", "-c", &doomed, env!("CARGO_BIN_EXE_flowtex")]);
    let Outcome { status, err, out } = Outcome::of(&mut command);
    assert!(status != Some(0) && (out + &err).contains("signal"), "{err}");
    assert!(!desk.path("a.png").exists());
}
