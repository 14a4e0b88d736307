//! Which packages and targets the flags ask for. Cargo also checks others, as their dependencies.

use crate::args::CargoArgs;
use crate::fatal::Fatal;
use cargo_metadata::semver::Version;
use cargo_metadata::{Metadata, Package, Target};
use glob::Pattern;

pub fn packages<'a>(flags: &CargoArgs, metadata: &'a Metadata) -> Result<Vec<&'a Package>, Fatal> {
    let mut members = metadata.workspace_packages();
    let names = |spec: &String, package: &Package| matches(package_name(spec), &package.name);
    if flags.workspace {
        members.retain(|package| !flags.exclude.iter().any(|spec| names(spec, package)));
    } else if flags.package.is_empty() {
        members = metadata.workspace_default_packages();
    } else if let Some(spec) = flags.package.iter().find(|spec| !members.iter().any(|it| names(spec, it))) {
        return Err(Fatal::new(format!("package `{spec}` is not a member of this workspace"))
            .help("to verify a dependency, use `--manifest-path` with its Cargo.toml"));
    } else {
        members.retain(|package| flags.package.iter().any(|spec| names(spec, package)));
    }
    members.sort_by_key(|package| &package.name);
    Ok(members)
}

/// Whether a target that cargo checked was asked for.
pub fn wants_target(flags: &CargoArgs, target: &Target) -> bool {
    let only_others = flags.bins
        || flags.examples
        || [&flags.bin, &flags.example, &flags.test, &flags.bench].iter().any(|names| !names.is_empty());
    if is_library(target) {
        flags.lib || flags.all_targets || flags.tests || flags.benches || !only_others
    } else if target.is_bin() {
        let named = flags.bin.iter().any(|pattern| matches(pattern, &target.name));
        named || flags.bins || flags.all_targets || flags.tests || flags.benches || !only_others
    } else {
        !target.is_custom_build()
    }
}

pub fn is_library(target: &Target) -> bool {
    !(target.is_bin()
        || target.is_example()
        || target.is_test()
        || target.is_bench()
        || target.is_custom_build())
}

/// The name in a package id or specification: `name`, `name@1.0`, `url#name@1.0` or `url/name#1.0`.
pub fn package_name(spec: &str) -> &str {
    let (url, fragment) = spec.rsplit_once('#').unwrap_or((spec, ""));
    let named = if fragment.starts_with(|c: char| !c.is_ascii_digit()) || fragment.contains('@') {
        fragment
    } else {
        let path = if url.contains("://") { url.split('?').next().unwrap_or(url) } else { url };
        path.trim_end_matches('/').rsplit('/').next().unwrap_or(path)
    };
    named.split(['@', ':']).next().unwrap_or(named)
}

/// Whether a package id is that of crossbeam-epoch before 0.9.19.
pub fn is_old_epoch(id: &str) -> bool {
    let version = id.rsplit(['@', '#']).next().and_then(|version| Version::parse(version).ok());
    package_name(id) == "crossbeam-epoch" && version.is_none_or(|version| version < Version::new(0, 9, 19))
}

fn matches(pattern: &str, name: &str) -> bool {
    Pattern::new(pattern).is_ok_and(|pattern| pattern.matches(name))
}

#[cfg(test)]
mod tests {
    #[test]
    fn knows_an_old_crossbeam_epoch() {
        assert!(super::is_old_epoch("path+file:///vendor/crossbeam-epoch#0.9.18"));
        assert!(!super::is_old_epoch("path+file:///vendor/epoch#crossbeam-epoch@0.9.19"));
        assert!(!super::is_old_epoch("path+file:///vendor/crossbeam-utils#0.8.0"));
    }

    #[test]
    fn finds_the_name_in_each_form_of_specification() {
        for spec in [
            "queue",
            "queue@1.2",
            "path+file:///src/queue#1.2.0",
            "path+file:///src/other#queue@1.2.0",
            "git+file:///src/queue?branch=a/b#1.2.0",
        ] {
            assert_eq!(super::package_name(spec), "queue", "{spec}");
        }
    }
}
