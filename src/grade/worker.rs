//! Submissions are marked in processes of their own, so that one which crashes or hangs takes no other with it.
//!
//! A worker reads a line of JSON that sets it up, and then answers each line that it reads with one line.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::unpack::mark_unpacked;
use super::workbook::read_tables;
use crate::course::Handed;
use crate::course::assignment::Assignment;
use crate::course::mark::{Marked, Marker, Status};
use crate::course::table::Solution;
use crate::diagnostic::{Diagnostic, Result, Source};
use crate::host::{self, Host};

/// The assignment, and what the command line changes in it.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Setup {
    pub text: String,
    pub folder: std::ffi::OsString,
    pub withhold_repair: bool,
    pub timeout: f64,
    /// The seconds that the assignment allows for Yosys or GHDL beyond that.
    pub hdl_time: f64,
    pub solutions: Vec<Solution>,
    /// The folder of all the run's temporary files.
    pub scratch: std::ffi::OsString,
}

/// What a worker is asked to mark.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    /// The student's place in the assignment, if it has a list.
    pub student: Option<usize>,
    pub files: Vec<Handed>,
}

/// The worker's side: marks jobs until standard input ends.
pub(crate) fn serve() -> Result<()> {
    #[cfg(windows)]
    let _programs = own_programs();
    let mut first = String::new();
    io::stdin().read_line(&mut first)?;
    let setup: Setup = serde_json::from_str(&first).map_err(io::Error::from)?;
    // Input ends only if the marker has died, perhaps too suddenly to clear up.
    let at_end = move || {
        host::remove_scratch(setup.scratch.as_ref());
        end_group(std::process::id());
    };
    let lines = lines_of(io::stdin(), at_end);
    let host = Host::default();
    let mut assignment = Assignment::read(&host, &Source::new("the assignment", setup.text), setup.folder.as_ref())?;
    (assignment.withhold_repair, assignment.timeout) = (setup.withhold_repair, setup.timeout);
    let marker = Marker::new(&assignment, &setup.solutions, read_tables);
    for line in lines {
        let job: Job = serde_json::from_str(&line).map_err(io::Error::from)?;
        let marked = marker
            .with_problem(job.student, |problem| mark_unpacked(&job.files, |files| marker.mark(&host, problem, files)));
        // A reply fails only if the marker has died, and then the end of input is close behind.
        drop(send(&mut io::stdout(), &marked));
    }
    Ok(())
}

fn send(out: &mut impl Write, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    out.write_all(&line).and_then(|()| out.flush())
}

fn lines_of(stream: impl io::Read + Send + 'static, at_end: impl FnOnce() + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || {
        drop(BufReader::new(stream).lines().map_while(io::Result::ok).try_for_each(|line| sender.send(line)));
        at_end();
    });
    lines
}

/// Ends a worker together with any outside program that it is waiting for.
#[cfg(unix)]
fn end_group(leader: u32) {
    // SAFETY: it takes no pointer, and the leader is this process or a child that has not been waited for.
    unsafe { libc::killpg(leader as libc::pid_t, libc::SIGKILL) };
}

#[cfg(not(unix))]
fn end_group(leader: u32) {
    if leader == std::process::id() {
        std::process::exit(0);
    }
}

/// Windows has no process groups. It ends the programs of a job when the job's last handle closes, and this process
/// holds the only one, so they end with it however it ends.
#[cfg(windows)]
fn own_programs() -> Option<std::mem::ManuallyDrop<win32job::Job>> {
    let job =
        win32job::Job::create_with_limit_info(win32job::ExtendedLimitInfo::new().limit_kill_on_job_close()).ok()?;
    job.assign_current_process().ok()?;
    // Dropped on the way out of `serve`, it would end the worker before that could report an error.
    Some(std::mem::ManuallyDrop::new(job))
}

struct Process {
    child: Child,
    replies: Receiver<String>,
    /// Holds its temporary files, which it cannot remove once it is killed.
    _scratch: TempDir,
}

impl Process {
    fn start(mut command: Command, scratch: &Path) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let scratch = tempfile::tempdir_in(scratch)?;
        command.envs(["TMPDIR", "TMP"].map(|name| (name, scratch.path())));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let replies = lines_of(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?, || {});
        Ok(Self { child, replies, _scratch: scratch })
    }

    /// A worker that cannot be written to has ended, which waiting for its reply will show.
    fn tell(&mut self, message: &impl Serialize) {
        drop(self.child.stdin.as_mut().map(|input| send(input, message)));
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        end_group(self.child.id());
        drop(self.child.kill());
        drop(self.child.wait());
    }
}

/// The marker's side of one worker, which is started again after a job that ends it.
pub(super) struct Worker<'a> {
    command: &'a (dyn Fn() -> Command + Sync),
    setup: &'a Setup,
    process: Option<Process>,
}

impl<'a> Worker<'a> {
    pub fn new(command: &'a (dyn Fn() -> Command + Sync), setup: &'a Setup) -> Self {
        Self { command, setup, process: None }
    }

    pub fn mark(&mut self, job: &Job) -> Result<Marked> {
        let mut process = match self.process.take() {
            Some(process) => process,
            None => {
                let mut process = Process::start((self.command)(), self.setup.scratch.as_ref())
                    .map_err(|error| Diagnostic::error(format!("cannot start a process to mark in: {error}")))?;
                process.tell(self.setup);
                process
            }
        };
        process.tell(job);
        // The check keeps to the timeout by itself; the rest is for opening the files.
        let deadline = Duration::from_secs_f64(2.0 * (self.setup.timeout + self.setup.hdl_time) + 2.0);
        Ok(match process.replies.recv_timeout(deadline).map(|line| serde_json::from_str(&line)) {
            Ok(Ok(marked)) => {
                self.process = Some(process);
                marked
            }
            Err(RecvTimeoutError::Timeout) => {
                Marked::flagged(Status::Undecided, format!("marking was stopped after {:.0} s", deadline.as_secs_f64()))
            }
            _ => Marked::flagged(Status::Unchecked, "shiftsim crashed or ran out of memory on this submission"),
        })
    }
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_job_that_ends_its_worker_does_not_end_the_next() {
        let reply = serde_json::to_string(&Marked::flagged(Status::Right, "")).unwrap();
        let script =
            format!("read setup; while read job; do case $job in *:1,*) exit 101;; esac; echo '{reply}'; done");
        let command = || {
            let mut command = Command::new("sh");
            command.args(["-c", &script]);
            command
        };
        let scratch = tempfile::tempdir().unwrap();
        let setup = Setup { timeout: 30.0, scratch: scratch.path().into(), ..Setup::default() };
        let mut worker = Worker::new(&command, &setup);
        let statuses = [0, 1, 2].map(|i| worker.mark(&Job { student: Some(i), files: Vec::new() }).unwrap().status);
        assert_eq!(statuses, [Status::Right, Status::Unchecked, Status::Right]);
    }
}
