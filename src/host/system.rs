//! What writing a file safely asks of the operating system.

#[cfg(not(unix))]
pub(super) use other::{Identity, close, identity, on_interrupt};
#[cfg(unix)]
pub(super) use unix::{Identity, close, identity, on_interrupt};

#[cfg(unix)]
mod unix {
    use std::fs::{self, File};
    use std::io;
    use std::os::fd::IntoRawFd;
    use std::os::unix::fs::MetadataExt;
    use std::path::Path;

    /// The same for every name of one file, hard links too.
    pub type Identity = (u64, u64);

    pub fn identity(path: &Path) -> Option<Identity> {
        fs::metadata(path).ok().map(|metadata| (metadata.dev(), metadata.ino()))
    }

    /// A network drive may tell only now that it is full, and dropping the file would hide that.
    pub fn close(file: File) -> io::Result<()> {
        // SAFETY: the descriptor is open, and nothing else owns it.
        if unsafe { libc::close(file.into_raw_fd()) } == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
    }

    /// Calls `handler` on Ctrl-C, `kill` or a closed terminal, and turns `ulimit -f` into an ordinary failed write.
    pub fn on_interrupt(handler: impl Fn() + Send + 'static) {
        extern "C" fn carry_on(_: libc::c_int) {}
        // SAFETY: each signal is ignored, or has a handler that does nothing.
        unsafe {
            libc::signal(libc::SIGXFSZ, carry_on as *const () as libc::sighandler_t);
            let is_under_nohup = libc::signal(libc::SIGHUP, libc::SIG_IGN) == libc::SIG_IGN;
            // Without the handler an interrupted draft is left behind, but its target is still safe.
            drop(ctrlc::set_handler(handler));
            if is_under_nohup {
                libc::signal(libc::SIGHUP, libc::SIG_IGN);
            }
        }
    }
}

#[cfg(not(unix))]
mod other {
    use std::fs::{self, File};
    use std::io;
    use std::path::{Path, PathBuf};

    pub type Identity = PathBuf;

    pub fn identity(path: &Path) -> Option<Identity> {
        fs::canonicalize(path).ok()
    }

    pub fn close(file: File) -> io::Result<()> {
        drop(file);
        Ok(())
    }

    pub fn on_interrupt(handler: impl Fn() + Send + 'static) {
        drop(ctrlc::set_handler(handler));
    }
}
