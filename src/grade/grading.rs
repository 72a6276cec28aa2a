//! One run of `grade`: from a folder or a zip of submissions to a folder of results.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use tempfile::TempDir;

use super::archive::{Unpacker, is_archive};
use super::class::{self, Gathering, Submission};
use super::results::{Entry, Feedback, Gradebook, Outputs, Pending, Results};
use super::workbook::read_table;
use super::worker::{Job, Setup, Worker};
use crate::course::assignment::{Assignment, MOST_SECONDS};
use crate::course::mark::{self, Marked, Status};
use crate::diagnostic::{Diagnostic, Limit, Notes, Result};
use crate::files::System;
use crate::formats;
use crate::host::{self, Host};

const UNPACKED_CLASS: Limit = Limit {
    name: "unpacked class size",
    most: 4 << 30,
    fix: "the limit is in bytes (4 GiB); unpack the zip by hand, and name the folder",
};

const CLASS_FILES: Limit =
    Limit { name: "class file count", most: 200_000, fix: "unpack the zip by hand, and name the folder" };

pub(crate) struct Options {
    pub assignment: PathBuf,
    pub submissions: PathBuf,
    pub output: PathBuf,
    pub class: Option<PathBuf>,
    pub gradebook: Option<PathBuf>,
    /// The gradebook's column, if not the one that bears the assignment's title.
    pub column: Option<String>,
    /// The one student whose work the whole folder is.
    pub student: Option<String>,
    pub withhold_repair: bool,
    pub timeout: Option<Duration>,
    pub feedback: Feedback,
    pub jobs: usize,
}

pub(crate) struct Grading {
    options: Options,
    assignment: Assignment,
    setup: Setup,
    gradebook: Option<Gradebook>,
    /// Where the submissions are, once unpacked.
    folder: PathBuf,
    _scratch: TempDir,
    pub submissions: Vec<Submission>,
}

impl Grading {
    pub fn open(host: &Host, options: Options, notes: &mut Notes) -> Result<Self> {
        let source = host.read(&options.assignment)?;
        let folder = std::path::absolute(&options.assignment)?.parent().map(Path::to_path_buf).unwrap_or_default();
        let mut assignment = Assignment::read(host, &source, &folder)?;
        assignment.validate(notes)?;
        let scratch = host.scratch()?;
        let setup = Setup {
            solutions: mark::solutions(&assignment),
            scratch: scratch.path().into(),
            text: source.text.clone(),
            hdl_time: assignment.task.hdl_time(),
            folder: folder.into(),
            withhold_repair: options.withhold_repair || assignment.withhold_repair,
            timeout: options.timeout.map_or(assignment.timeout, |timeout| timeout.as_secs_f64().min(MOST_SECONDS)),
        };
        if assignment.title.is_empty() {
            assignment.title = options.assignment.file_stem().unwrap_or_default().to_string_lossy().into();
        }
        let mut listed = match &options.class {
            Some(_) if !assignment.students.is_empty() => {
                return Err(Diagnostic::error("the assignment lists its students, and --class gives another list")
                    .help("leave --class out"));
            }
            Some(path) => class::read_list(&read_table(host, path, notes)?, notes)?,
            None => assignment.students.clone(),
        };
        let open = |path| Gradebook::open(host, path, &assignment, options.column.as_deref(), notes);
        let gradebook = options.gradebook.as_deref().map(open).transpose()?;
        match &gradebook {
            Some(gradebook) if listed.is_empty() => {
                listed.clone_from(&gradebook.students);
                listed.iter_mut().zip(0..).for_each(|(student, row)| student.row = Some(row));
            }
            Some(gradebook) => class::link(&mut listed, &gradebook.students),
            None => {}
        }
        Outputs::check_apart(&options.output, &options.submissions)?;
        let own = [&options.assignment, &options.output].into_iter().chain(&options.class).chain(&options.gradebook);
        let ignored: Vec<PathBuf> = own.filter_map(|path| fs::canonicalize(path).ok()).collect();
        let mut folder = options.submissions.clone();
        if is_archive(&folder) && !folder.is_dir() {
            folder = scratch.path().join(folder.file_name().unwrap_or_default());
            fs::create_dir(&folder)?;
            let unpacked = Unpacker::new(UNPACKED_CLASS, CLASS_FILES).unpack(host.open(&options.submissions)?, &folder);
            if unpacked.map_err(|error| error.context(options.submissions.display()))?.is_empty() {
                return Err(Diagnostic::error(format!("{} holds no submissions", options.submissions.display())));
            }
            let wrapper = Gathering { folder: &folder, students: &listed, ignored: &[] }.wrapper();
            folder = wrapper.unwrap_or(folder);
        }
        let gathering = Gathering { folder: &folder, students: &listed, ignored: &ignored };
        let submissions = match &options.student {
            Some(id) => vec![gathering.single(id)?],
            None => gathering.class()?,
        };
        if submissions.iter().filter(|submission| submission.is_handed_in).count() == 1 && options.student.is_none() {
            let message = format!("all of {} is taken as the work of one student", options.submissions.display());
            notes.push(Diagnostic::note(message).help("if the class is in a folder inside it, name that folder"));
        }
        Ok(Self { options, assignment, setup, gradebook, folder, _scratch: scratch, submissions })
    }

    /// `worker` is the command that runs [`super::serve`]; `progress` is called as each submission is done.
    /// No file is replaced until the caller commits.
    pub fn run(
        &self,
        host: &Host,
        worker: impl Fn() -> Command + Sync,
        progress: impl Fn() + Sync,
        notes: &mut Notes,
    ) -> Result<(Results, Pending)> {
        let Options { output, feedback, student, jobs, .. } = &self.options;
        let outputs = Outputs::create(host, output, *feedback, student.is_some(), &self.assignment)?;

        // A Yosys from pip compiles itself when it is first found, which must not count against a student's time.
        let files = self.submissions.iter().flat_map(|submission| &submission.files);
        if files.map(|file| Path::new(&file.name)).any(|name| is_archive(name) || formats::takes_yosys(name)) {
            host.find_program("yosys");
        }
        let command = || {
            let mut command = worker();
            // From there, no path in a student's feedback tells of the marker's own folders.
            command.current_dir(&self.folder);
            command
        };
        let names = class::file_names(self.submissions.iter().map(|submission| &*submission.student.id));
        let shares = host::share(self.submissions.iter().zip(&names).enumerate(), *jobs, |waiting| -> Result<Vec<_>> {
            let mut worker = Worker::new(&command, &self.setup);
            let one = |(i, (submission, name)): (usize, (&Submission, &String))| {
                let mut entry = Entry::new(submission, self.mark(submission, &mut worker)?, self.assignment.points);
                let changes = outputs.for_student(&mut entry, name, submission.way_back.as_ref())?;
                progress();
                Ok((i, entry, changes))
            };
            waiting.map(one).collect()
        });
        let mut done: Vec<_> = shares.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        done.sort_by_key(|&(i, ..)| i);
        let (entries, changes) = done.into_iter().map(|(_, entry, changes)| (entry, changes)).unzip();
        let mut results = Results::new(&self.assignment, entries);
        let pending = outputs.finish(&mut results, changes, self.gradebook.as_ref(), notes)?;
        Ok((results, pending))
    }

    fn mark(&self, submission: &Submission, worker: &mut Worker<'_>) -> Result<Marked> {
        let student = submission.place.filter(|_| !self.assignment.students.is_empty());
        let mut mark = || match &submission.unlisted {
            Some(error) => Ok(Marked::unreadable(error)),
            None => worker.mark(&Job { student, files: submission.files.clone() }),
        };
        match &submission.unmatched {
            _ if !submission.is_handed_in => Ok(Marked::flagged(Status::Missing, "no submission was found")),
            Some(reason) if self.assignment.is_individual() => Ok(Marked::flagged(Status::Unmatched, reason)),
            Some(reason) => Ok(mark()?.held(Status::Unmatched, reason.clone())),
            None => mark(),
        }
    }
}
