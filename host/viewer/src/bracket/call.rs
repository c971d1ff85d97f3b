//! A call of `hdrcam merge`, as words and as a line for a shell.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The bracket and the flags of a call of `hdrcam merge`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Call {
    /// The files, folder or list.
    pub inputs: Vec<PathBuf>,
    /// Each name without its dashes, and its value unless it is a switch.
    pub flags: Vec<(String, Option<OsString>)>,
}

impl Call {
    /// The words after `hdrcam merge`.
    pub fn words(&self) -> Vec<OsString> {
        let is_like_a_flag = |word: &OsString| word.as_encoded_bytes().starts_with(b"-");
        let input = |path: &PathBuf| match path.clone().into_os_string() {
            word if is_like_a_flag(&word) => Path::new(".").join(path).into(),
            word => word,
        };
        let mut words: Vec<_> = self.inputs.iter().map(input).collect();
        for (name, value) in &self.flags {
            let mut flag = OsString::from(format!("--{name}"));
            if let Some(value) = value.as_ref().filter(|value| is_like_a_flag(value)) {
                flag.extend(["=".as_ref(), value.as_os_str()]);
                words.push(flag);
            } else {
                words.extend([flag].into_iter().chain(value.clone()));
            }
        }
        words
    }

    pub(super) fn value(&self, name: &str) -> Option<&str> {
        self.flags.iter().find(|flag| flag.0 == name)?.1.as_ref()?.to_str()
    }

    pub(super) fn set(&mut self, name: &str, value: impl Display) {
        self.remove(name);
        self.add(name, value.to_string());
    }

    pub(super) fn add(&mut self, name: &str, value: impl Into<OsString>) {
        self.flags.push((name.into(), Some(value.into())));
    }

    pub(super) fn remove(&mut self, name: &str) {
        self.flags.retain(|flag| flag.0 != name);
    }

    /// For a POSIX shell.
    pub(super) fn line(&self) -> String {
        self.words().iter().fold("hdrcam merge".into(), |line, word| line + " " + &quoted(word))
    }
}

fn quoted(word: &OsString) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./,:=+".contains(c);
    match word.to_str() {
        Some(text) if !text.is_empty() && text.chars().all(is_plain) => text.into(),
        Some(text) if !text.contains(char::is_control) => {
            format!("'{}'", text.replace('\'', r"'\''"))
        }
        // A terminal would act on a control character, and a page cannot hold what is not text.
        _ => {
            let escaped = |&byte: &u8| match byte as char {
                c if is_plain(c) => c.to_string(),
                _ => format!("\\{byte:03o}"),
            };
            format!("$'{}'", word.as_encoded_bytes().iter().map(escaped).collect::<String>())
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::ffi::OsStringExt;
    use std::process::Command;

    use rand::rngs::SmallRng;
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_shell_reads_any_name_back_as_it_was() {
        let (pieces, mut random) =
            (b"a7 -'\"\\$`*?~#!;&(\n\t\xc3\xa9\xff", SmallRng::seed_from_u64(1));
        let mut word = || {
            let length = random.random_range(0..6);
            OsString::from_vec((0..length).map(|_| *pieces.choose(&mut random).unwrap()).collect())
        };
        let inputs = (0..500).map(|_| word().into()).collect();
        let call = Call { inputs, flags: (0..500).map(|_| ("a".into(), Some(word()))).collect() };
        let script = call.line().replacen("hdrcam merge", r"printf '%s\0'", 1);
        assert!(!script.contains(char::is_control));

        let read = Command::new("bash").args(["-c", &script]).output().unwrap().stdout;
        let words = call.words();
        let expected = words.iter().flat_map(|word| [word.as_encoded_bytes(), b"\0"].concat());
        assert_eq!(read, expected.collect::<Vec<_>>());
        let is_flag = |word: &&OsString| word.as_encoded_bytes().starts_with(b"-");
        assert_eq!(words.iter().filter(is_flag).count(), call.flags.len());
    }
}
