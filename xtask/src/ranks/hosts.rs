//! Two test hosts on this machine: network namespaces, joined only by a veth pair.
//!
//! `mpirun` runs on the first, and starts its daemon on the second as it would through ssh.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// From the range for benchmarks (RFC 2544). Neither namespace has any other route.
const NETWORK: &str = "198.18.0.0/30";
const ADDRESSES: [&str; 2] = ["198.18.0.1", "198.18.0.2"];
const LINK: &str = "wire";

const JOBS: [(&str, &str); 2] = [
    ("forgetful-memory 17 in.slco", "explore in.slco"),
    ("forgetful-memory 18 in.aut", "minimise in.aut"),
];

pub fn test() -> Result<()> {
    let (program, folder) = (super::release_host()?, tempfile::tempdir()?);
    let (hosts, folder) = (Hosts::create()?, folder.path());
    for (input, job) in JOBS {
        let alone = |arguments: &str| {
            output_of(
                Command::new(&program).arg("-q").args(arguments.split(' ')).current_dir(folder),
            )
        };
        alone(&format!("generate {input}"))?;
        let before = hosts.bytes_on_link()?;
        let mut ranks = hosts.launcher(folder)?;
        ranks.arg(&program).args(job.split(' ')).args([
            "-q",
            "--distributed",
            "--report=ranks.json",
        ]);
        ensure!(output_of(&mut ranks)? == alone(job)?, "{job}: the hosts differ from one process");
        let report: Value = serde_json::from_slice(&fs::read(folder.join("ranks.json"))?)?;
        let sent = report["bytes_sent"].as_u64().context("the report has no traffic")?;
        let carried = hosts.bytes_on_link()? - before;
        ensure!(report["ranks"] == 2 && carried >= sent, "{job}: {sent} bytes went another way");
        println!(
            "{job}: the output of one process; the ranks sent {sent} bytes, and the link carried \
             {carried}"
        );
    }
    Ok(())
}

/// The namespaces that exist so far. Deleting them deletes the link too.
struct Hosts(Vec<String>);

impl Hosts {
    fn create() -> Result<Self> {
        // Ctrl-C then ends only the command under way, and its failure leads to the cleaning up.
        extern "C" fn carry_on(_: libc::c_int) {}
        // SAFETY: the handler does nothing.
        unsafe { libc::signal(libc::SIGINT, carry_on as *const () as libc::sighandler_t) };
        let mut hosts = Self(Vec::new());
        for number in 0..2 {
            let name = format!("nerode-{}-{number}", std::process::id());
            ip(&format!("netns add {name}")).context("this needs iproute2, and to be root")?;
            hosts.0.push(name);
        }
        let [first, second] = [&hosts.0[0], &hosts.0[1]];
        ip(&format!("-n {first} link add {LINK} type veth peer name {LINK} netns {second}"))?;
        for (name, address) in hosts.0.iter().zip(ADDRESSES) {
            ip(&format!("-n {name} address add {address}/30 dev {LINK}"))?;
            ip(&format!("-n {name} link set {LINK} up"))?;
            ip(&format!("-n {name} link set lo up"))?;
        }
        Ok(hosts)
    }

    /// `mpirun` of a rank on each host, in `folder`, with TCP as the only transport.
    fn launcher(&self, folder: &Path) -> Result<Command> {
        let (agent, own_files) = (folder.join("agent"), folder.join("second-host"));
        fs::create_dir_all(&own_files)?;
        let enter = format!("TMPDIR='{}' exec ip netns exec {}", own_files.display(), self.0[1]);
        fs::write(&agent, format!("#!/bin/sh\nshift\n{enter} sh -c \"$*\"\n"))?;
        fs::set_permissions(&agent, fs::Permissions::from_mode(0o700))?;
        let mut mpirun = Command::new("ip");
        mpirun.args(["netns", "exec", &self.0[0], "mpirun", "--allow-run-as-root", "-n", "2"]);
        mpirun.args(["--bind-to", "none", "--timeout", "120", "--host", &ADDRESSES.join(",")]);
        mpirun.args(["--mca", "plm_rsh_agent"]).arg(agent).current_dir(folder);
        for (name, value) in [
            ("pml", "ob1"),
            ("btl", "self,tcp"),
            ("btl_tcp_if_include", NETWORK),
            ("oob_tcp_if_include", NETWORK),
        ] {
            mpirun.args(["--mca", name, value]);
        }
        Ok(mpirun)
    }

    /// In both directions, as the kernel counts them.
    fn bytes_on_link(&self) -> Result<u64> {
        let links: Value =
            serde_json::from_str(&ip(&format!("-n {} -j -s link show {LINK}", self.0[0]))?)?;
        let bytes = |way| links[0]["stats64"][way]["bytes"].as_u64().context("ip shows no counts");
        Ok(bytes("rx")? + bytes("tx")?)
    }
}

impl Drop for Hosts {
    fn drop(&mut self) {
        for name in &self.0 {
            if let Err(error) = ip(&format!("netns delete {name}")) {
                eprintln!("the namespace {name} is left over: {error}");
            }
        }
    }
}

fn ip(arguments: &str) -> Result<String> {
    output_of(Command::new("ip").args(arguments.split(' ')))
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    ensure!(output.status.success(), "{command:?} failed: {}", output.status);
    Ok(String::from_utf8(output.stdout)?)
}
