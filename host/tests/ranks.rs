//! `--distributed` under Open MPI on loopback, against a single process.

mod support;

use std::process::{Command, Stdio};
use std::time::Duration;

use nerode::formats;
use oracle::compare::Parts;
use oracle::random;
use support::{Finished, Folder, PROGRAM, fixture};

const RANKS: [usize; 4] = [1, 2, 3, 5];

const LAUNCH: &str = "env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 \
    mpirun -q --oversubscribe --bind-to none --mca oob_tcp_if_include lo --mca pml ob1 \
    --mca btl self,vader --mca odls_base_sigkill_timeout 0 --timeout 200";

fn on_ranks(folder: &Folder, ranks: usize, arguments: &str) -> Finished {
    folder.shell(&format!("{LAUNCH} -n {ranks} \"$HOST\" {arguments} --distributed"))
}

/// The lines of a system of so many `states`, in which `state % 50` decides how a state behaves.
/// Without `choices` it is deterministic, and every state has each of the `labels`.
fn copies(states: u64, labels: &[&str], choices: bool, name: impl Fn(u64) -> u64) -> Vec<String> {
    let (mut lines, mut copy) = (Vec::new(), fastrand::Rng::with_seed(states));
    for state in 0..states {
        let (mut random, source) = (fastrand::Rng::with_seed(state % 50), name(state));
        for label in labels {
            for _ in 0..if choices { random.u8(..4) } else { 1 } {
                let target = name(random.u64(..50) + 50 * copy.u64(..states / 50));
                lines.push(format!("({source},\"{label}\",{target})"));
            }
        }
        lines.extend(random.bool().then(|| format!("({source},@accept,{source})")));
    }
    lines
}

fn aut(states: u64, lines: &[String]) -> String {
    format!("des (0,{},{states})\n{}\n", lines.len(), lines.join("\n"))
}

/// Checks the output, the messages, the exit code and the counts, and gives the ranks' report.
#[track_caller]
fn check(folder: &Folder, ranks: usize, arguments: &str) -> serde_json::Value {
    let steady = |finished: Finished| {
        let lines = finished.stderr.lines().filter(|line| !line.contains("states a second"));
        let untimed = |line: &str| {
            let timed = line.strip_suffix(" s)").and_then(|line| line.rsplit_once(" ("));
            timed.map_or(line, |(start, _)| start).to_owned()
        };
        (finished.code, lines.map(untimed).collect::<Vec<_>>(), finished.stdout.clone())
    };
    let alone = steady(folder.shell(&format!("\"$HOST\" {arguments} --report alone.json")));
    let together = steady(on_ranks(folder, ranks, &format!("{arguments} --report ranks.json")));
    assert_eq!(together, alone, "{arguments}, on {ranks} ranks");
    if alone.0 > Some(1) {
        return serde_json::Value::Null;
    }
    let [alone, together]: [serde_json::Value; 2] =
        ["alone.json", "ranks.json"].map(|it| serde_json::from_str(&folder.read(it)).unwrap());
    let keys = [
        "states",
        "transitions",
        "deadlocks",
        "trace",
        "output",
        "dfa_states",
        "minimal_states",
        "letters",
    ];
    assert_eq!(keys.map(|key| &together[key]), keys.map(|key| &alone[key]), "{arguments}");
    assert_eq!(together["peak_bytes"].as_array().unwrap().len(), ranks);
    assert_eq!(together["bytes_sent"] == 0, ranks == 1);
    together
}

#[test]
fn random_automata_give_the_bytes_of_one_process() {
    let (folder, mut merged) = (Folder::new(), 0);
    for seed in 0..24 {
        let (size, is_strong) = ([2, 12, 60][seed as usize % 3], seed % 8 >= 4);
        let mut parts = Parts::of(&if is_strong {
            random::nfa(seed, size, 3)
        } else {
            random::any_dfa(seed, size)
        });
        parts.initial.truncate(1);
        parts.transitions.retain(|(_, label, _)| label.is_some());
        formats::write(&parts.unfolded(1 + seed as u32 % 5, seed).build(), folder.path("in.aut"))
            .unwrap();
        let flag =
            if is_strong { "--modulo strong" } else { ["", "--complete"][seed as usize / 8 % 2] };
        let report = check(&folder, RANKS[seed as usize % 4], &format!("minimise in.aut {flag}"));
        merged += usize::from(report["distributed_rounds"].as_u64() < Some(256));
    }
    assert_eq!(merged, 24, "small automata are never deep");
}

#[test]
fn families_and_fixtures_give_the_bytes_of_one_process() {
    let folder = Folder::new();
    for (ranks, family) in RANKS.into_iter().zip([
        "cycle 12",
        "fibonacci 18",
        "forgetful-memory 16",
        "extended-bit-splitter 8",
    ]) {
        folder.shell(&format!("\"$HOST\" generate {family} in.aut.gz")).ok();
        check(&folder, ranks, "minimise in.aut.gz");
        check(
            &folder,
            ranks,
            &format!("minimise {} --modulo strong --to dot", fixture("vending.aut")),
        );
    }
    folder.write(
        "odd.aut",
        "\u{feff}des (7, 2, 3)\r\n(7, \"a, b\", 9000000)\r\n\r\n(9000000, é, 7)\r\n(7, @accept, 9)",
    );
    check(&folder, 3, "minimise odd.aut");
}

#[test]
fn a_file_gives_one_result_however_it_is_saved() {
    const STATES: u64 = 9000;
    let (folder, labels) = (Folder::new(), ["b", "é", "a"]);
    let lines = copies(STATES, &labels, false, |state| state);
    let plain = aut(STATES, &lines);
    let (mut shuffled, mut marks_last, mut late_accent) = (lines.clone(), lines.clone(), lines);
    fastrand::Rng::with_seed(1).shuffle(&mut shuffled);
    marks_last.sort_by_key(|line| line.contains('@'));
    late_accent.sort_by_key(|line| line.contains('é'));
    let scattered = aut(STATES, &copies(STATES, &labels, false, |state| state * 400_009));
    let forms: [Vec<u8>; 8] = [
        format!("\u{feff}\n\n{}", plain.replace('\n', "\r\n\r\n")).into(),
        plain.trim_end().replace('\n', "\r").into(),
        aut(STATES, &shuffled).into(),
        aut(STATES, &marks_last).into(),
        aut(STATES, &late_accent).chars().map(|it| it as u8).collect(),
        plain.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        scattered.into(),
        aut(STATES, &copies(STATES, &labels, false, |state| (STATES - state) % STATES)).into(),
    ];
    let minimal = folder.write("in.aut", &plain).host(&["minimise", "in.aut"]).ok();
    for (form, ranks) in forms.into_iter().zip([3, 5, 2].into_iter().cycle()) {
        let report = check(folder.write("in.aut", form), ranks, "minimise in.aut");
        assert!(report["distributed_rounds"].as_u64() < Some(20), "the ranks merge the copies");
        assert_eq!(folder.host(&["minimise", "in.aut"]).ok(), minimal);
    }
}

#[test]
fn large_parts_with_many_labels_and_choices_give_the_bytes_of_one_process() {
    let (folder, labels) = (Folder::new(), Vec::from_iter((0..300).map(|it| it.to_string())));
    let labels = Vec::from_iter(labels.iter().map(String::as_str));
    folder.write("in.aut", aut(400, &copies(400, &labels, false, |state| state)));
    check(&folder, 3, "minimise in.aut");
    folder.write("in.aut", aut(80_000, &copies(80_000, &labels[..2], true, |state| state)));
    check(&folder, 2, "minimise in.aut --modulo strong --threads 2");
}

/// Among many classes, the sketches miss that the states of a chain are still parting.
#[test]
fn a_wrong_guess_is_found_out() {
    let folder = Folder::new();
    // The states that the first guess confuses lie on one rank, or each on another.
    for (ranks, stride, length) in [(2, 1, 12), (5, 1200, 5)] {
        let is_link = |state: u64| (state - 1).is_multiple_of(stride) && state <= stride * length;
        let label = |state: u64| if is_link(state) { 0 } else { 1 + state % 1000 };
        let mut lines: Vec<_> =
            (1..6000).map(|state| format!("({state},{},0)", label(state))).collect();
        let link = |step: u64| 1 + step * stride;
        lines.extend((1..length).map(|step| format!("({},next,{})", link(step - 1), link(step))));
        lines.push("(0,start,1)".into());
        let report = check(folder.write("in.aut", aut(6000, &lines)), ranks, "minimise in.aut");
        assert!((4..256).contains(&report["distributed_rounds"].as_u64().unwrap()));
    }
}

#[test]
fn a_sorted_file_keeps_its_transitions_where_they_are_read() {
    let (folder, labels) = (Folder::new(), ["a", "b", "c", "d", "e", "f", "g", "h"]);
    folder.write("in.aut", aut(20_000, &copies(20_000, &labels, false, |state| state)));
    assert!(check(&folder, 2, "minimise in.aut")["bytes_sent"].as_u64() < Some(6 * 8 * 20_000));
}

#[test]
fn state_numbers_have_64_bits() {
    let folder = Folder::new();
    folder.write(
        "in.aut",
        "des (5000000000, 2, 9000000000)\n(5000000000, a, 705032704)\n(705032704, b, 5000000000)\n",
    );
    let minimal = on_ranks(&folder, 3, "minimise in.aut").ok();
    assert_eq!(minimal.replace(' ', ""), "des(0,2,2)\n(0,\"a\",1)\n(1,\"b\",0)\n");
}

/// `count` counters below `most`, with some `more` transitions for each.
fn counters(count: usize, most: u32, more: &str) -> String {
    let objects: String = (0..count).map(|number| format!("c{number}: C() ")).collect();
    format!(
        "model M {{ actions up classes C {{ variables Integer x Integer y state machines S {{
            initial A states B forbidden F transitions
            A -> A {{ <up> [x < {most}; x := x + 1] }} {more} }} }} objects {objects} }}"
    )
}

#[test]
fn models_give_the_counts_and_traces_of_one_process() {
    let folder = Folder::new();
    let models = [
        counters(1, 0, ""),
        counters(4, 9, "A -> A { [x = 9; x := 0] }"),
        counters(5, 6, "A -> F { x = 6 }"),
        counters(3, 20, "A -> A { [x > 16; y := 1 / (x - 18)] }"),
        counters(1, 3000, "A -> A { x := x / 2 } A -> F { x = 3000 }"),
        counters(3, 15, "A -> B { x = 15 }"),
    ];
    for (index, model) in models.iter().enumerate() {
        folder.write("in.slco", model);
        for ranks in [RANKS[index % 4], RANKS[(index + 2) % 4]] {
            check(&folder, ranks, "explore in.slco");
        }
    }
    let is_small = |model: &oracle::slco::Model| !matches!(model.search(1500), Ok(None));
    for (model, ranks) in
        (0..24).map(oracle::slco::Model::random).filter(is_small).zip(RANKS.iter().cycle())
    {
        check(folder.write("in.slco", model.to_string()), *ranks, "explore in.slco");
    }
}

#[test]
fn a_deep_model_takes_no_round_for_each_level() {
    let folder = Folder::new();
    folder.write("in.slco", counters(1, 50_000, "A -> A { x := 0 }"));
    // A round of headers alone is 48 bytes.
    assert!(check(&folder, 2, "explore in.slco")["bytes_sent"].as_u64() < Some(4 * 50_000));
}

#[test]
fn a_failure_on_any_rank_ends_all_with_its_cause() {
    let folder = Folder::new();
    folder.host(&["generate", "memory", "16", "in.aut"]).ok();
    let (text, job) = (folder.read("in.aut"), "minimise in.aut out.aut");
    folder.write("out.aut", "as it was");
    for line in [2, 30_000, 55_000, 160_000] {
        let mut lines: Vec<&str> = text.lines().collect();
        (lines[line], lines[line + 1000]) = ("(1, t, x7)", "(");
        check(folder.write("in.aut", lines.join("\n")), 3, job);
    }
    check(
        folder
            .write("in.aut", &text[..text.len() / 2 + text[text.len() / 2..].find('\n').unwrap()]),
        2,
        job,
    );
    let (start, end) = text.split_at(text.len() - 3);
    for saved in [format!("{start}\0{end}"), format!("{start}x{end}").replace('\n', "\r")] {
        check(folder.write("in.aut", saved), 3, job);
    }
    let rank = format!("-n 1 \"$HOST\" {job} --distributed");
    folder
        .write("in.aut", &text)
        .shell(&format!("{LAUNCH} {rank} : {rank} --max-memory 100K"))
        .fails(3, &["of memory", "on rank 1 of 2"]);
    folder.write("in.aut", "des (0,3,9)\n(0,a,5)\n(5,b,0)\n(5,b,5)\n");
    on_ranks(&folder, 2, job).fails(2, &["deterministic", "state 5", "--modulo strong"]);
    on_ranks(&folder, 2, "minimise in.aut --modulo weak").fails(2, &["--modulo"]);
    on_ranks(&folder, 2, "minimise - --modulo strong").fails(2, &["no stream"]);

    folder.write("in.slco", counters(4, 200, ""));
    let rank = "-n 1 \"$HOST\" explore in.slco --distributed";
    let limited = folder.shell(&format!("{LAUNCH} {rank} : {rank} --max-memory 2M"));
    limited.fails(3, &["of memory", "on rank 1 of 2"]);
    assert_eq!(folder.read("out.aut"), "as it was");
}

#[test]
fn a_killed_rank_and_ctrl_c_end_all() {
    for victim in ["kill -KILL $(cat pid.1)", "kill -INT $LAUNCHER"] {
        let folder = Folder::new();
        folder.write("in.slco", counters(4, 200, ""));
        folder.write("rank.sh", format!("echo $$ > pid.$OMPI_COMM_WORLD_RANK; exec {PROGRAM} explore in.slco --distributed --report out.json"));
        let mut launcher = Command::new("sh");
        launcher
            .args(["-c", &format!("exec {LAUNCH} -n 2 sh rank.sh")])
            .current_dir(folder.path(""));
        let launcher = launcher.stdin(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        while folder.shell("test -s pid.0 -a -s pid.1").code != Some(0) {
            std::thread::sleep(Duration::from_millis(50));
        }
        folder.shell(&format!("sleep 1; LAUNCHER={}; {victim}", launcher.id())).ok();
        assert!(!launcher.wait_with_output().unwrap().status.success(), "{victim}");
        let alive = "grep -qs 'State:.[RSD]' /proc/$(cat pid.0)/status /proc/$(cat pid.1)/status";
        assert_eq!(folder.shell(&format!("sleep 0.5; ! {alive}")).code, Some(0), "{victim}");
        assert!(!folder.path("out.json").exists());
    }
}

#[test]
fn without_the_flag_it_warns_once() {
    let finished = Folder::new().shell(&format!("{LAUNCH} -n 2 \"$HOST\" info re:a"));
    assert_eq!(finished.stderr.matches("does the whole job").count(), 1, "{finished:?}");
}

/// These need cards, or the simulator. `cargo xtask test-ranks` runs them on that.
mod on_cards {
    use super::*;

    /// Ranks with so many `arguments` each, and the simulator's `settings`. Gives their cards.
    #[track_caller]
    fn cards(folder: &Folder, settings: &str, job: &str, arguments: &[&str]) -> String {
        let rank = |more| format!("-n 1 \"$HOST\" {job} --distributed --report ranks.json {more}");
        let ranks = Vec::from_iter(arguments.iter().map(rank)).join(" : ");
        let together = folder.shell(&format!(
            "touch kernels; NERODE_KERNEL_LOG=kernels {settings} {LAUNCH} {ranks}"
        ));
        let alone = folder.shell(&format!("\"$HOST\" {job} --backend cpu"));
        assert_eq!((together.code, &together.stdout), (alone.code, &alone.stdout), "{together:?}");
        serde_json::from_str::<serde_json::Value>(&folder.read("ranks.json")).unwrap()["cards"]
            .to_string()
    }

    const CUDA: &str = "--backend cuda";
    const TWO_CARDS: &str =
        "NERODE_SIMULATOR_CARDS=2 NERODE_SIMULATOR_SEED=1 NERODE_SIMULATOR_STALE=1";

    #[test]
    #[ignore = "needs the simulator"]
    fn each_rank_minimises_on_its_own_card() {
        let folder = Folder::new();
        for (choices, job, kernel) in [
            (false, "minimise in.aut", "fingerprint_round"),
            (true, "minimise in.aut --modulo strong", "bisimulation_set_round"),
        ] {
            folder.write("in.aut", aut(1500, &copies(1500, &["a", "b"], choices, |state| state)));
            assert_eq!(cards(&folder, TWO_CARDS, job, &[CUDA; 3]), "[0,1,0]");
            assert!(folder.read("kernels").matches(kernel).count() >= 3, "{kernel}");
            // A CPU's hashes are a card's.
            let mixed = ["--backend cuda --device 1", "--backend cpu"];
            assert_eq!(cards(&folder, TWO_CARDS, job, &mixed), "[1,null]");
            assert!(
                folder
                    .read("ranks.json")
                    .lines()
                    .any(|it| it.contains("_rounds") && !it.contains("256"))
            );
        }
        folder.write("in.aut", "des (0,2,2)\n(0,a,1)\n(1,a,0)\n");
        assert_eq!(cards(&folder, "", "minimise in.aut", &[CUDA; 3]), "[0,0,0]");
    }

    #[test]
    #[ignore = "needs the simulator"]
    fn each_rank_explores_on_its_own_card() {
        let folder = Folder::new();
        for model in [
            counters(4, 7, "A -> A { [x = 7; x := 0] }"),
            counters(4, 5, "A -> F { x = 5 }"),
            counters(1, 600, "A -> A { x := x / 2 }"),
            oracle::slco::wide_model(11, 2),
            oracle::slco::wide_model(8, 6),
        ] {
            folder.write("in.slco", model);
            assert_eq!(cards(&folder, TWO_CARDS, "explore in.slco", &[CUDA; 2]), "[0,1]");
        }
    }

    #[test]
    #[ignore = "needs the simulator"]
    fn a_card_that_fails_ends_all_ranks() {
        let folder = Folder::new();
        folder.write("in.slco", counters(4, 7, ""));
        let rank = format!("\"$HOST\" explore in.slco --distributed {CUDA}");
        let faulty = format!("env NERODE_SIMULATOR_FAULT=launch-5 {rank}");
        let finished = folder.shell(&format!("{LAUNCH} -n 1 {rank} : -n 1 {faulty}"));
        finished.fails(3, &["the GPU failed", "on rank 1 of 2"]);
    }
}
