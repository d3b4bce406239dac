//! What good PTX looks like, in its own text and in the report of ptxas.

use anyhow::{Context, Result, bail, ensure};

/// Fails on the first instruction that a tuned kernel would not have.
pub fn check_instructions(ptx: &str) -> Result<()> {
    for (number, line) in (1..).zip(ptx.lines()) {
        for statement in line.split([';', '{']) {
            let opcode = statement.split_whitespace().find(|word| !word.starts_with('@'));
            if let Some(fault) = opcode.and_then(fault_of) {
                bail!("line {number} of the PTX {fault}: {}", line.trim());
            }
        }
    }
    Ok(())
}

fn fault_of(opcode: &str) -> Option<&'static str> {
    let words: Vec<_> = opcode.split('.').collect();
    let has = |wanted: &str| words.contains(&wanted);
    match words[0] {
        "call" => Some("calls a function that was not inlined"),
        "trap" => Some("is what a panic leaves behind"),
        "ld" | "st" | "atom" | "red"
            if !["global", "shared", "local", "param"].map(has).contains(&true) =>
        {
            Some("uses a generic address")
        }
        "atom" | "red" if has("global") && !has("gpu") => Some("is not of device scope"),
        _ => has("sys").then_some("is of system scope"),
    }
}

/// Fails if a kernel spills registers. Otherwise sums the report up.
pub fn check_report(report: &str) -> Result<String> {
    let (mut kernels, mut most_registers) = (0, 0);
    for about in report.split("Compiling entry function '").skip(1) {
        let name = about.split('\'').next().unwrap_or_default();
        let figure = |unit: &str| {
            let before = about.split_once(unit).and_then(|(text, _)| text.rsplit(' ').next());
            let figure = before.and_then(|digits| digits.parse::<u32>().ok());
            figure.with_context(|| format!("the report on {name} gives no{unit}"))
        };
        let spilled = figure(" bytes spill stores")? + figure(" bytes spill loads")?;
        ensure!(spilled == 0, "{name} spills {spilled} bytes of registers");
        most_registers = most_registers.max(figure(" registers")?);
        kernels += 1;
    }
    ensure!(kernels > 0, "the report names no kernel:\n{report}");
    Ok(format!("{kernels} kernels, no spills, at most {most_registers} registers"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slow_instructions_are_refused() {
        let good =
            "ld.global.nc.u32 %r1, [%rd1];\n@%p1 atom.relaxed.gpu.global.add.u32 %r1, [%rd1], 1;";
        assert!(check_instructions(good).is_ok());
        for (bad, fault) in [
            ("@!%p1 ld.u32 %r1, [%rd1];", "generic"),
            ("{ .reg .b32 t; st.u32 [%rd1], t; }", "generic"),
            ("atom.global.cas.b32 %r1, [%rd1], 0, 1;", "device scope"),
            ("ld.relaxed.sys.global.u32 %r1, [%rd1];", "system scope"),
            ("call.uni panic_bounds_check, ();", "not inlined"),
            ("trap;", "panic"),
        ] {
            let error = check_instructions(&format!("{good}\n{bad}")).unwrap_err().to_string();
            assert!(error.contains(fault) && error.contains("line 3"), "{error}");
        }
    }

    #[test]
    fn a_spill_or_an_empty_report_is_refused() {
        let report = |spilled: u32| {
            check_report(&format!(
                "ptxas info    : Compiling entry function 'step' for 'sm_75'\n    \
                 0 bytes stack frame, {spilled} bytes spill stores, 0 bytes spill loads\n\
                 ptxas info    : Used 18 registers, used 0 barriers\n"
            ))
        };
        assert_eq!(report(0).unwrap(), "1 kernels, no spills, at most 18 registers");
        assert_eq!(report(8).unwrap_err().to_string(), "step spills 8 bytes of registers");
        assert!(check_report("").is_err());
    }
}
