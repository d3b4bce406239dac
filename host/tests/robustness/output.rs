//! OUT is replaced by a complete result or not at all, and may be any kind of file.

use std::fs;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::time::Duration;

use crate::explosive;
use crate::support::{Folder, PROGRAM};

const OLD: &str = "the result of a week's work\n";
const SMALL: &str = "0\t1\ta\ta\n1\n";

fn chain(states: usize) -> String {
    (0..states).map(|state| format!("{state} {} a\n{state}\n", state + 1)).collect()
}

#[track_caller]
fn assert_untouched(folder: &Folder, out: &str) {
    assert_eq!(folder.names(), ["in.att", out]);
    assert_eq!(folder.read(out), OLD);
}

#[test]
fn bad_input_a_limit_or_a_refusal_leaves_out_as_it_was() {
    let folder = Folder::new();
    folder.write("out", OLD);
    let cases = [
        (chain(50_000) + "oops", "--to=aut", 2),
        (explosive(20), "--max-states=1000", 3),
        ("0 1 a,b\n1".to_owned(), "--to=ba", 2),
        (chain(300), "--to=svg", 3),
    ];
    for (text, flag, code) in cases {
        folder.write("in.att", text).host(&["minimise", "in.att", "out", flag]).fails(code, &[]);
        assert_untouched(&folder, "out");
    }
}

/// A limit on the size of files makes a write fail part of the way, as a full disk does.
#[test]
fn a_full_disk_leaves_out_as_it_was() {
    for out in ["out.aut", "out.att", "out.dot.gz", "out.mata.zst"] {
        let folder = Folder::new();
        folder.write("in.att", chain(20_000)).write(out, OLD);
        folder
            .shell(&format!("ulimit -f 8; $HOST convert in.att {out}"))
            .fails(3, &["cannot write", out]);
        assert_untouched(&folder, out);
    }
    let folder = Folder::new();
    folder.write("in.att", SMALL);
    folder
        .shell("$HOST convert in.att > /dev/full")
        .fails(3, &["standard output", "No space left"]);
    folder
        .write("table", OLD)
        .shell("$HOST convert in.att --write-symbols table > /dev/full")
        .fails(3, &[]);
    assert_untouched(&folder, "table");
}

/// Waits until the process has put bytes into a file of `folder` other than its input.
fn wait_until_writing(child: &mut Child, folder: &Folder) {
    let root = fs::canonicalize(folder.path(".")).unwrap();
    let is_draft = |entry: fs::DirEntry| {
        let is_here = |file: std::path::PathBuf| {
            file.starts_with(&root) && !file.ends_with("in.att") && !file.ends_with("out.dot.bz2")
        };
        fs::read_link(entry.path()).is_ok_and(is_here)
            && fs::metadata(entry.path()).is_ok_and(|file| file.len() > 0)
    };
    while !fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten().any(is_draft) {
        assert_eq!(child.try_wait().unwrap(), None, "it ended before it was seen writing");
        std::thread::sleep(Duration::from_millis(1));
    }
}

#[test]
fn a_signal_in_the_middle_of_writing_leaves_out_as_it_was() {
    let folder = Folder::new();
    folder.write("in.att", chain(500_000)).write("out.dot.bz2", OLD);
    for (name, number) in [("INT", libc::SIGINT), ("TERM", libc::SIGTERM), ("HUP", libc::SIGHUP)] {
        // Whoever started the tests may have had the signal ignored.
        let mut command = Command::new("env");
        command.args(["--default-signal", PROGRAM, "convert", "in.att", "out.dot.bz2"]);
        let mut child = command.current_dir(folder.path(".")).spawn().unwrap();
        wait_until_writing(&mut child, &folder);
        folder.shell(&format!("kill -{name} {}", child.id())).ok();
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_untouched(&folder, "out.dot.bz2");
    }
}

#[test]
fn out_may_be_in_and_keeps_its_permissions() {
    let folder = Folder::new();
    folder.write("in.att", "0 1 a\n0 2 a\n1\n2\n");
    fs::set_permissions(folder.path("in.att"), fs::Permissions::from_mode(0o640)).unwrap();
    folder.shell("umask 022; $HOST minimise in.att in.att && $HOST convert in.att new.att").ok();
    assert_eq!(folder.read("in.att"), SMALL);
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!([mode("in.att"), mode("new.att")], [0o640, 0o644]);
    assert_eq!(folder.names(), ["in.att", "new.att"]);
}

#[test]
fn a_symbolic_link_stays_and_its_file_is_written() {
    let folder = Folder::new();
    fs::create_dir(folder.path("deep")).unwrap();
    folder.write("in.att", SMALL).write("deep/present", OLD);
    for (link, file) in [
        ("deep/inner", "present"),
        ("outer", "deep/inner"),
        ("dangling", "deep/absent"),
        ("loop", "loop"),
    ] {
        symlink(file, folder.path(link)).unwrap();
    }
    for (link, file) in [("outer", "deep/present"), ("dangling", "deep/absent")] {
        folder.host(&["convert", "in.att", link]).ok();
        assert!(folder.path(link).is_symlink());
        assert_eq!(folder.read(file), SMALL);
    }
    folder.host(&["convert", "in.att", "loop"]).fails(3, &["loop"]);
    folder.host(&["convert", "in.att", "deep"]).fails(3, &["cannot write deep"]);
    folder.host(&["convert", "in.att", "missing/out"]).fails(3, &["cannot write missing/out"]);
}

#[test]
fn pipes_and_devices_are_written_and_not_replaced() {
    let folder = Folder::new();
    folder.write("in.att", SMALL).write("log", OLD);
    assert_eq!(folder.shell("mkfifo pipe; cat pipe & $HOST convert in.att pipe; wait").ok(), SMALL);
    assert_eq!(folder.shell("cat in.att > pipe & $HOST convert pipe; wait").ok(), SMALL);
    assert!(fs::metadata(folder.path("pipe")).unwrap().file_type().is_fifo());
    folder.host(&["convert", "in.att", "/dev/null"]).ok();
    assert!(fs::metadata("/dev/null").unwrap().file_type().is_char_device());
    folder.shell("$HOST convert in.att /dev/stdout >> log").ok();
    assert_eq!(folder.read("log"), [OLD, SMALL].concat());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new();
    folder.write("in.att", chain(100_000));
    for format in ["aut", "att", "dot"] {
        let finished =
            folder.shell(&format!("($HOST convert in.att --to {format}; echo $? >&2) | head -c 1"));
        assert_eq!(finished.stderr, "0\n");
    }
}
