//! Where the systems of the VLTS suite lie. It states no licence, so none is in the repository.

mod download;

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;

use crate::program;
use download::{ORIGIN, PINS};

const EXTENSIONS: [&str; 5] = ["aut", "aut.gz", "aut.bz2", "aut.xz", "aut.zst"];

#[derive(Default, clap::Args)]
pub struct Source {
    /// The folder of the .aut files [default: VLTS_DIR, else ~/.cache/nerode/vlts]
    #[arg(long, value_name = "FOLDER")]
    dir: Option<PathBuf>,
    /// Fetch into it the seven systems that are public as .aut, without asking
    #[arg(long)]
    download: bool,
    /// Fetch them from this folder's address instead; the checksums stay the same
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
}

impl Source {
    pub fn folder(&self) -> PathBuf {
        let variable = |name| env::var_os(name).filter(|path| !path.is_empty()).map(PathBuf::from);
        self.dir.clone().or_else(|| variable("VLTS_DIR")).unwrap_or_else(|| {
            let caches =
                variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
            caches.unwrap_or_else(program::target_dir).join("nerode/vlts")
        })
    }

    /// A system's .aut file, which may be compressed.
    pub fn file(&self, system: &str) -> Option<PathBuf> {
        let folder = self.folder();
        let paths = EXTENSIONS.map(|extension| folder.join(format!("{system}.{extension}")));
        paths.into_iter().find(|path| path.is_file())
    }

    /// Fetches the missing public systems if `--download` says so. If the folder `has_none` of any
    /// system, a person at the terminal is asked.
    pub fn offer_download(&self, has_none: bool) -> Result<()> {
        let (origin, folder) = (self.mirror.as_deref().unwrap_or(ORIGIN), self.folder());
        let question = format!(
            "{} has no VLTS system. Fetch seven (2 MB) from {origin}? [y/N] ",
            folder.display()
        );
        if self.download || (has_none && agrees(&question)?) {
            for pin in PINS.iter().filter(|pin| self.file(pin.system).is_none()) {
                eprintln!("fetching {}", pin.system);
                pin.fetch(origin, &folder)?;
            }
        }
        Ok(())
    }

    /// How to get the systems that cannot be fetched.
    pub fn conversion_advice(&self) -> String {
        format!(
            "The whole suite is at https://cadp.inria.fr/resources/vlts. Convert a system with \
             CADP, `bunzip2 NAME.bcg.bz2 && bcg_io NAME.bcg NAME.aut`, and put it in {}.",
            self.folder().display()
        )
    }
}

/// Without a terminal there is nobody to agree.
fn agrees(question: &str) -> Result<bool> {
    let mut answer = String::new();
    if io::stdin().is_terminal() && io::stderr().is_terminal() {
        eprint!("{question}");
        io::stdin().read_line(&mut answer)?;
    }
    Ok(matches!(&*answer.trim().to_lowercase(), "y" | "yes"))
}
