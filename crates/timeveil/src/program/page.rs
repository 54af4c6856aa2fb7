//! `--report`: all that a run says, as one HTML file.

use std::path::{Path, PathBuf};

use crate::host::output::{Output, Outputs, cannot_write};
use crate::host::paths::extension;
use crate::report::Page;
use crate::{Answer, Error};

#[derive(clap::Args)]
pub struct ReportFlag {
    /// Also write the result, with pictures, as one self-contained .html page
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
}

impl ReportFlag {
    pub fn is_given(&self) -> bool {
        self.report.is_some()
    }

    /// An empty page about the file `subject`, if one is asked for.
    pub fn claim(&self, subject: &Path, outputs: &mut Outputs) -> Result<Option<PageFile>, Error> {
        let Some(path) = &self.report else { return Ok(None) };
        let output = outputs.claim(path)?;
        if !matches!(extension(path).as_str(), "html" | "htm") {
            return Err(cannot_write(path, "a report is an .html file"));
        }
        let page = Page::new(&subject.display().to_string());
        Ok(Some(PageFile { page, output, has_answer: false }))
    }
}

pub struct PageFile {
    pub page: Page,
    output: Output,
    has_answer: bool,
}

impl PageFile {
    pub fn add(&mut self, answer: &Answer) {
        self.page.add(answer);
        self.has_answer = true;
    }

    /// A run that came to no verdict at all leaves the file as it was.
    pub fn write(self) -> Result<(), Error> {
        if !self.has_answer {
            return Ok(());
        }
        let text = self.page.to_html();
        self.output.stage(|out| out.write_all(text.as_bytes()))?.commit()
    }
}
