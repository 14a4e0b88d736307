//! A child process that is read line by line, and that leaves nothing running when it is dropped.

use crate::Cancel;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// How often a waiting run looks at its [`Cancel`].
const TICK: Duration = Duration::from_millis(5);
/// A longer line ends the output, so that a runaway process cannot fill memory.
const LONGEST_LINE: u64 = 1 << 20;

pub(crate) struct Process {
    child: Child,
    lines: Receiver<String>,
    family: family::Family,
}

pub(crate) enum Event {
    /// From standard output or standard error.
    Line(String),
    Ended,
    Deadline,
    Cancelled,
}

impl Process {
    /// `scratch` is a file that should not outlive the process, even if we are killed.
    pub(crate) fn spawn(mut command: Command, scratch: Option<&Path>) -> io::Result<Self> {
        let (reader, writer) = io::pipe()?;
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
        let family = family::Family::found(&mut command, scratch)?;
        let child = command.spawn()?;
        // The pipe ends only when our own copies of its writing end are closed.
        drop(command);
        let (sender, lines) = mpsc::sync_channel(1024);
        thread::spawn(move || {
            let mut reader = BufReader::new(reader);
            while let Some(line) = whole_line(&mut reader)
                && sender.send(line).is_ok()
            {}
        });
        Ok(Self { child, lines, family })
    }

    pub(crate) fn next(&self, deadline: Instant, cancel: &Cancel) -> Event {
        loop {
            if cancel.is_cancelled() {
                return Event::Cancelled;
            }
            let Some(left) = deadline.checked_duration_since(Instant::now()) else { return Event::Deadline };
            match self.lines.recv_timeout(left.min(TICK)) {
                Ok(line) => return Event::Line(line),
                Err(RecvTimeoutError::Disconnected) => return Event::Ended,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }

    /// Runs a command that should answer at once, and gives the first line that `pick` accepts.
    pub(crate) fn ask<T>(
        command: Command,
        patience: Duration,
        pick: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let (process, deadline) = (Self::spawn(command, None).ok()?, Instant::now() + patience);
        while let Event::Line(line) = process.next(deadline, &Cancel::new()) {
            if let Some(answer) = pick(line.trim()) {
                return Some(answer);
            }
        }
        None
    }
}

/// A line without its end was cut off, and what is missing could change its meaning.
fn whole_line(reader: &mut impl BufRead) -> Option<String> {
    let mut bytes = Vec::new();
    reader.take(LONGEST_LINE).read_until(b'\n', &mut bytes).ok()?;
    bytes.ends_with(b"\n").then(|| String::from_utf8_lossy(&bytes).into_owned())
}

impl Drop for Process {
    fn drop(&mut self) {
        self.family.end(&self.child);
        // These fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[cfg(unix)]
mod family {
    use super::*;
    use std::os::unix::process::CommandExt;

    /// A process group, led by a shell that kills the group when its input ends. We hold the other
    /// end of that pipe, so the group dies with us however we die: by Ctrl-C, `SIGTERM` or `SIGKILL`.
    pub(super) struct Family {
        leader: Child,
    }

    impl Family {
        pub(super) fn found(member: &mut Command, scratch: Option<&Path>) -> io::Result<Self> {
            let leader = Command::new("/bin/sh")
                .args(["-c", r#"read -r _; [ $# = 0 ] || rm -f -- "$1"; kill -s KILL 0"#, "vislin-watchdog"])
                .args(scratch)
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .process_group(0)
                .spawn()?;
            member.process_group(leader.id().cast_signed());
            Ok(Self { leader })
        }

        pub(super) fn end(&mut self, _member: &Child) {
            // `wait` closes the leader's input first.
            let _ = self.leader.wait();
        }
    }
}

#[cfg(not(unix))]
mod family {
    use super::*;

    /// A process tree. It shares our console, so Ctrl-C reaches all of it.
    pub(super) struct Family;

    impl Family {
        pub(super) fn found(_member: &mut Command, _scratch: Option<&Path>) -> io::Result<Self> {
            Ok(Self)
        }

        pub(super) fn end(&mut self, root: &Child) {
            let _ = Command::new("taskkill").args(["/T", "/F", "/PID", &root.id().to_string()]).output();
        }
    }
}
