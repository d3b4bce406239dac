//! Fetches the systems that a public repository holds as .aut, and keeps only the expected bytes.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use sha2::{Digest, Sha256};

/// The examples of Maurice Laveaux's mCRL3, at one commit.
pub const ORIGIN: &str = "https://raw.githubusercontent.com/mlaveaux/mCRL3/\
                          7b1d344c0c2dc02adcf576a83077a98ed80666fa/examples/lts";

pub struct Pin<'a> {
    pub system: &'a str,
    sha256: &'a str,
}

pub const PINS: [Pin; 7] = [
    Pin {
        system: "cwi_1_2",
        sha256: "9c4f080834276bd81c5dac90b03394b183e8af04262f53d8ba422262156f7dcb",
    },
    Pin {
        system: "cwi_3_14",
        sha256: "be5c1feb890f98be0ff9e4fd57738e3c0f557a99be16e09229c7a400cfea87df",
    },
    Pin {
        system: "vasy_0_1",
        sha256: "c65079aa96d60f395ce174195e1260e1086bb9c97983d9ecbf50f5dfab7545b9",
    },
    Pin {
        system: "vasy_1_4",
        sha256: "e924a178ae07f3d514431e03daee38c993c49a1db401089e115a8cf8ae94c521",
    },
    Pin {
        system: "vasy_25_25",
        sha256: "437fe587ee3a1c5ae00d68946375b46c32541f8ce0c8b104a05eaa94f8edc566",
    },
    Pin {
        system: "vasy_5_9",
        sha256: "1d3436bd5b740cf103d3e408258da2e8b8131d0624c423df58822e2917678e2e",
    },
    Pin {
        system: "vasy_8_24",
        sha256: "8c4468f3a03b1b90f447eb9c84ad8f2d93cf54c140333d3b636c1ca841cbac1e",
    },
];

impl Pin<'_> {
    /// Saves the system's file from `origin` in `folder`, whole or not at all.
    pub fn fetch(&self, origin: &str, folder: &Path) -> Result<()> {
        let name = format!("{}.aut", self.system);
        let url = format!("{}/{name}", origin.trim_end_matches('/'));
        let bytes = get(&url).with_context(|| format!("cannot fetch {url}"))?;
        let (found, expected) = (format!("{:x}", Sha256::digest(&bytes)), self.sha256);
        ensure!(
            found == expected,
            "{url} has the SHA-256 {found}, not {expected}; it was not kept"
        );
        save(&bytes, folder, &name)
            .with_context(|| format!("cannot write {}", folder.join(&name).display()))
    }
}

/// curl knows the machine's proxies and certificates, and spares every task a TLS library's build.
fn get(url: &str) -> Result<Vec<u8>> {
    let mut curl = Command::new("curl");
    curl.args(["--fail", "--silent", "--show-error", "--location", "--proto", "=https,http"]);
    curl.args(["--max-time", "300", "--max-filesize", "16M", "--url", url]);
    if url.starts_with("http://127.0.0.1:") {
        curl.args(["--noproxy", "*"]);
    }
    let output = curl.output().context("cannot start curl")?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(output.stdout)
}

fn save(bytes: &[u8], folder: &Path, name: &str) -> Result<()> {
    std::fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(bytes)?;
    draft.persist(folder.join(name))?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::io::{BufRead, BufReader};
    use std::net::TcpListener;

    use super::*;

    /// The digest is the standard's own example, that of "abc".
    const ABC: Pin = Pin {
        system: "tiny",
        sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
    };

    /// Fetches `pin` from a loopback server that answers one request with `body`, said to have
    /// `length` bytes. Gives the outcome, and the files that are then in the folder.
    fn fetch(pin: &Pin, status: u32, length: usize, body: &[u8]) -> (Result<()>, Vec<Vec<u8>>) {
        let server = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}/lts/", server.local_addr().unwrap());
        let wanted = format!("GET /lts/{}.aut ", pin.system);
        let head = format!("HTTP/1.1 {status} -\r\nContent-Length: {length}\r\n\r\n");
        let reply = [head.as_bytes(), body].concat();
        std::thread::spawn(move || {
            let (mut client, _) = server.accept().unwrap();
            let lines = BufReader::new(&client).lines().map(Result::unwrap);
            let request: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
            assert!(request[0].starts_with(&wanted), "{request:?}");
            client.write_all(&reply).unwrap();
        });
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("not/yet");
        let outcome = pin.fetch(&origin, &folder);
        assert_eq!(outcome.is_ok(), folder.join(format!("{}.aut", pin.system)).exists());
        let files = fs::read_dir(folder).into_iter().flatten();
        (outcome, files.map(|file| fs::read(file.unwrap().path()).unwrap()).collect())
    }

    #[test]
    fn the_expected_bytes_are_kept() {
        let (outcome, files) = fetch(&ABC, 200, 3, b"abc");
        outcome.unwrap();
        assert_eq!(files, [b"abc"]);
    }

    #[test]
    fn other_bytes_a_missing_file_and_a_broken_transfer_leave_nothing() {
        let failures = [(200, 3, "abd", "SHA-256"), (404, 0, "", "404"), (200, 3, "ab", "(18)")];
        for (status, length, body, cause) in failures {
            let (outcome, files) = fetch(&ABC, status, length, body.as_bytes());
            let said = format!("{:#}", outcome.unwrap_err());
            assert!(said.contains("/lts/tiny.aut") && said.contains(cause), "{said}");
            assert!(files.is_empty());
        }
    }

    #[test]
    #[ignore = "needs NERODE_DATA"]
    fn the_pins_are_those_of_the_real_files() {
        let data = std::env::var("NERODE_DATA").unwrap();
        for pin in &PINS {
            let real = fs::read(format!("{data}/vlts/{}.aut", pin.system)).unwrap();
            fetch(pin, 200, real.len(), &real).0.unwrap();
        }
    }
}
