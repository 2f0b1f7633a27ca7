//! The command, run as a user runs it.

mod assignments;
mod charts;
mod covering;
mod edges;
mod forms;
mod geodata;
mod job_forms;
mod journeys;
mod limits;
mod outputs;
mod place;
mod protocols;
mod reproduce;
mod sample;
mod sample_features;
mod solve;
mod team;
mod verbose;
mod verbs;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// A folder of files in which the command runs.
struct Folder(TempDir);

/// What a run of the command did.
#[derive(Debug)]
struct Ran {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    /// A copy of a folder of `examples/`.
    fn example(name: &str) -> Self {
        let folder = Self::new(&[]);
        for file in
            fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples").join(name)).unwrap()
        {
            let file = file.unwrap();
            fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    /// A `problem.toml` with no goal, whose items have a price and a value of their own.
    fn knapsack(rows: &str) -> Self {
        let problem = "[items]\nfile = 'items.csv'\n[objective]\nkind = 'modular'\ncolumn = 'value'\n\
            [[cost]]\nkind = 'linear'\ncolumn = 'price'\n";
        Self::new(&[("problem.toml", problem), ("items.csv", &format!("item,price,value\n{rows}"))])
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The command with these arguments, in which `_` stands for a space.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_subsup"));
        command.args(line.split_whitespace().map(|word| word.replace('_', " "))).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    fn feed(&self, line: &str, input: &str) -> Ran {
        let mut child = self.command(line).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let (output, text) = (child.wait_with_output().unwrap(), |bytes| String::from_utf8(bytes).unwrap());
        Ran { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --format json")).answered()).unwrap()
    }

    #[track_caller]
    fn solve(&self, flags: &str) -> Value {
        self.json(&format!("solve problem.toml {flags}"))
    }
}

impl Ran {
    #[track_caller]
    fn answered(self) -> String {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    fn fails(&self, status: i32, parts: &[&str]) {
        assert_eq!((self.status, &*self.stdout), (Some(status), ""), "{}", self.stderr);
        assert_has(&self.stderr, parts);
    }
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// The selected ids in alphabetical order.
fn chosen(answer: &Value) -> Vec<&str> {
    let mut ids: Vec<_> =
        answer["selected"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect();
    ids.sort_unstable();
    ids
}

#[track_caller]
fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}
