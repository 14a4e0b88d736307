//! Boogie 2.4 on Mono, which spends much of a short run compiling Boogie's code.
//!
//! Mono can compile that code ahead of time. It checks each compiled image against its assembly,
//! and falls back on compiling as it goes, so a missing or stale image costs only time.

use crate::Tools;
use crate::find::cache_entry;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io, thread};

/// Assemblies that ship with Boogie, but that none of our runs spends time in.
const UNUSED: [&str; 5] = ["BVD", "Doomed", "Houdini", "ModelViewer", "Predication"];

#[derive(Clone, Debug)]
pub(crate) struct MonoBoogie {
    runtime: PathBuf,
    pub(crate) assemblies: Vec<PathBuf>,
    /// The directory for the compiled images. It appears only when it is complete.
    images: Option<PathBuf>,
}

impl MonoBoogie {
    /// Recognises a launcher like Debian's: `exec /usr/bin/cli /usr/lib/boogie/Boogie.exe ..`.
    pub(crate) fn behind(launcher: &Path) -> Option<Self> {
        if fs::metadata(launcher).ok()?.len() > 4096 {
            return None;
        }
        let script = fs::read_to_string(launcher).ok()?;
        let words: Vec<_> = script.split_whitespace().collect();
        let &[runtime, program] = words.array_windows().find(|[_, word]| word.ends_with("/Boogie.exe"))?;
        let runtime = fs::canonicalize(which::which(runtime).ok()?).ok()?;
        if !runtime.file_name()?.to_str()?.starts_with("mono") {
            return None;
        }
        let files = fs::read_dir(Path::new(program).parent()?).ok()?.flatten().map(|entry| entry.path());
        let mut assemblies: Vec<_> = files.filter(|file| is_used_assembly(file)).collect();
        assemblies.sort();
        let images = cache_entry("mono-images", assemblies.iter().chain([&runtime]).map(PathBuf::as_path));
        // Mono splits its options at spaces, and its search path at colons.
        let images =
            images.filter(|dir| dir.to_str().is_some_and(|dir| !dir.contains([' ', ':', '"', '\''])));
        Some(Self { runtime, assemblies, images })
    }

    /// Lets `command` use the compiled images, if there are any.
    pub(crate) fn tune(&self, command: &mut Command) {
        if let Some(images) = self.images.as_ref().filter(|images| images.is_dir()) {
            let theirs = env::var("MONO_ENV_OPTIONS").unwrap_or_default();
            command.env("MONO_ENV_OPTIONS", format!("--aot-path={} {theirs}", images.display()).trim_end());
        }
    }

    fn compile(&self, images: &Path) -> io::Result<()> {
        let parent = images.parent().ok_or(io::ErrorKind::NotFound)?;
        fs::create_dir_all(parent)?;
        let staging = tempfile::Builder::new().prefix("staging-").tempdir_in(parent)?;
        thread::scope(|scope| {
            for assembly in &self.assemblies {
                scope.spawn(|| self.compile_one(assembly, staging.path()));
            }
        });
        // If another run was quicker, this fails and its images stay.
        fs::rename(staging.path(), images)
    }

    /// A failure, as on a machine with no assembler, leaves no image and is not tried again.
    fn compile_one(&self, assembly: &Path, dir: &Path) {
        let image = format!("{}.so", assembly.file_name().unwrap_or_default().display());
        let mut command = Command::new(&self.runtime);
        command.arg(format!("--aot=outfile={image}")).arg(assembly).current_dir(dir);
        let status = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).status();
        if !status.is_ok_and(|status| status.success()) {
            let _ = fs::remove_file(dir.join(image));
        }
    }
}

fn is_used_assembly(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    (name.ends_with(".dll") || name.ends_with(".exe")) && !UNUSED.iter().any(|unused| name.contains(unused))
}

impl Tools {
    /// Makes later runs start sooner. It takes a second or two, once for each installed Boogie.
    pub fn precompile(&self) {
        if let Some(mono) = &self.mono
            && let Some(images) = mono.images.as_ref().filter(|images| !images.exists())
        {
            // Without the images Boogie is only slower.
            let _ = mono.compile(images);
        }
    }
}
