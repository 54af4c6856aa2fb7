//! The files that a model imports.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{LoadError, Loader, Scanned, named_after};
use crate::Model;
use crate::formats::{Automaton, Composition, ReadOptions};
use crate::semantics::{CaalProject, ImportRequest, Imported, ImportedAutomaton};
use crate::syntax::Dialect;

/// The folder of each model that may import, by its name in messages, which need not spell its path.
type Folders = HashMap<String, PathBuf>;

impl Loader {
    /// The model in `text`, with its imports found relative to `path`.
    pub(super) fn model(
        &mut self,
        dialect: Dialect,
        path: &Path,
        text: &str,
    ) -> Result<Model, LoadError> {
        let (mut folders, mut stopped) = (Folders::new(), None);
        let name = enter(&mut folders, path);
        let (parameters, budget) = (self.parameters.clone(), self.budget.clone());
        let model =
            Model::instantiate_within(dialect, &name, text, &parameters, &budget, |request| {
                self.import(request, &mut folders).map_err(|error| {
                    let message = error.to_string();
                    if error.stop().is_some() {
                        stopped = Some(error);
                    }
                    message
                })
            });
        // A limit is no fault of the model.
        model.map_err(|error| stopped.unwrap_or_else(|| LoadError::of_model(path, &error)))
    }

    fn import(
        &mut self,
        request: &ImportRequest<'_>,
        folders: &mut Folders,
    ) -> Result<Imported, LoadError> {
        let folder = folders.get(request.importer()).cloned().unwrap_or_default();
        let options =
            request.silent().into_iter().fold(ReadOptions::new(), ReadOptions::with_silent_label);
        let mut parts = Vec::new();
        for path in request.paths().iter().map(|path| folder.join(path)) {
            let mut file = self.open(&path)?;
            match self.scan(&mut file, &path, None, options.clone())? {
                Scanned::Automata(automata) => {
                    parts.extend(automata.into_iter().map(|it| named_after(it, &path)))
                }
                Scanned::Model(dialect, text) => {
                    return Ok(Imported::model(dialect, enter(folders, &path), text.as_str()));
                }
                Scanned::Project(text) => {
                    let name = path.display().to_string();
                    let (dialect, text) = CaalProject::model_text(&name, text.as_str())?;
                    return Ok(Imported::model(dialect, format!("{name} (ccs)"), text));
                }
            }
        }
        if let [only] = &parts[..] {
            return Ok(imported(only, Vec::new()).into());
        }
        let composition = Composition::new(parts, &self.budget)
            .map_err(|error| LoadError::of_format(Path::new(request.importer()), &error))?;
        let (events, network) = (composition.events(), composition.network().clone());
        let (secret, marked) = (composition.secret().to_vec(), composition.marked());
        let imported =
            imported(events, events.warnings().iter().map(ToString::to_string).collect());
        Ok(imported.with_components(network, secret, marked, &self.budget).into())
    }
}

/// Notes a model's folder, and returns its name.
fn enter(folders: &mut Folders, path: &Path) -> String {
    let name = path.display().to_string();
    folders.insert(name.clone(), path.parent().map(Path::to_owned).unwrap_or_default());
    name
}

fn imported(automaton: &Automaton, mut warnings: Vec<String>) -> ImportedAutomaton {
    let events = automaton.alphabet().symbols();
    if automaton.has_guards() {
        warnings.push("the letters of its guards become actions that match only by name".into());
    }
    ImportedAutomaton::new(automaton.alphabet().clone(), automaton.nfa().clone())
        .with_state_names(automaton.state_names().to_vec())
        .with_secret_states(automaton.secret_states().iter())
        .with_controllable(events.clone().filter(|&it| automaton.is_controllable(it)))
        .with_unobservable(events.filter(|&it| !automaton.is_observable(it)))
        .with_warnings(warnings)
}
