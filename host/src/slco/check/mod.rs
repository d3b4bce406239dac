//! Checks a model's names and shapes, and flattens it into a [`System`].

mod channels;
mod machines;
mod variables;

use std::collections::{BTreeSet, HashMap};

use channels::Network;
use variables::Scope;

use super::source::{Checked, Problem};
use super::syntax::{Class, Initial, Model, Name, Object};
use super::system::{Role, SILENT, System};
use crate::text::{Count, Quoted};

/// The most parts that a model may have once its objects and channels are spelled out.
const LARGEST: usize = 1 << 22;

/// The system, and warnings in the order of the text.
pub(super) fn check(model: &Model) -> Checked<(System, BTreeSet<Problem>)> {
    let classes = Names::of("class", model.classes.iter().map(|class| (class.name, class)))?;
    let class_of = |object: &Object| classes.get(object.class).copied();
    let object_classes = model.objects.iter().map(class_of).collect::<Checked<Vec<_>>>()?;

    let mut checker = Checker::new(model);
    let mut network = Network::new(&mut checker, model, &object_classes)?;
    for (object, class) in model.objects.iter().zip(&object_classes) {
        checker.add_object(&mut network, object.name, class, &object.overrides)?;
    }
    network.add_handshakes(&mut checker)?;
    checker.warn_of_true_booleans();
    if model.objects.is_empty() {
        checker.warn(0, "the model has no objects, so nothing happens in it");
    }

    let used: BTreeSet<&str> = model.objects.iter().map(|object| object.class.text).collect();
    let mut trial = Checker::new(model);
    for class in model.classes.iter().filter(|class| !used.contains(class.name.text)) {
        trial.add_object(&mut Network::default(), class.name, class, &[])?;
    }
    Ok((checker.system, checker.warnings))
}

/// What the names of one kind stand for.
struct Names<'s, T> {
    kind: &'static str,
    meanings: HashMap<&'s str, T>,
}

impl<'s, T> Names<'s, T> {
    fn new(kind: &'static str) -> Self {
        Self { kind, meanings: HashMap::new() }
    }

    fn of(kind: &'static str, items: impl IntoIterator<Item = (Name<'s>, T)>) -> Checked<Self> {
        let mut names = Self::new(kind);
        items.into_iter().try_for_each(|(name, meaning)| names.declare(name, meaning))?;
        Ok(names)
    }

    fn declare(&mut self, Name { text, at }: Name<'s>, meaning: T) -> Checked<()> {
        match self.meanings.insert(text, meaning) {
            Some(_) => Err(Problem::new(
                at,
                format_args!("the {} {} is declared twice", self.kind, Quoted(text)),
            )),
            None => Ok(()),
        }
    }

    fn find(&self, text: &str) -> Option<&T> {
        self.meanings.get(text)
    }

    fn get(&self, name: Name) -> Checked<&T> {
        self.find(name.text).ok_or_else(|| undeclared(self.kind, name))
    }
}

fn undeclared(kind: &str, Name { text, at }: Name) -> Problem {
    Problem::new(at, format_args!("the {kind} {} is not declared", Quoted(text)))
}

struct Checker<'s> {
    system: System,
    warnings: BTreeSet<Problem>,
    /// Where each Boolean without an initial value is declared, and its name.
    true_booleans: BTreeSet<(usize, &'s str)>,
    size: usize,
}

impl<'s> Checker<'s> {
    fn new(model: &Model) -> Self {
        let labels: BTreeSet<&str> =
            model.actions.iter().map(|action| action.text).chain([SILENT]).collect();
        let system =
            System { labels: labels.into_iter().map(Into::into).collect(), ..System::default() };
        Self { system, warnings: BTreeSet::new(), true_booleans: BTreeSet::new(), size: 0 }
    }

    fn label(&self, action: &str) -> Option<u32> {
        let found = self.system.labels.binary_search_by(|label| label.as_str().cmp(action));
        found.ok().map(|label| label as u32)
    }

    fn silent(&self) -> u32 {
        self.label(SILENT).expect("every system has this label")
    }

    fn warn(&mut self, at: usize, message: impl std::fmt::Display) {
        self.warnings.insert(Problem::new(at, message));
    }

    /// Counts `parts` more, so that a short text cannot ask for a huge system.
    fn grow(&mut self, parts: usize, at: usize) -> Checked<()> {
        self.size += parts;
        if self.size > LARGEST {
            let most = Count(LARGEST);
            return Err(Problem::new(
                at,
                format_args!(
                    "the model is too large: with its objects and channels spelled out, it has more than {most} parts"
                ),
            ));
        }
        Ok(())
    }

    /// The name of a member of an object or a machine.
    fn member(&mut self, owner: &str, name: Name) -> Checked<String> {
        self.grow(1 + (owner.len() + name.text.len()) / 16, name.at)?;
        Ok(format!("{owner}.{}", name.text))
    }

    fn add_object(
        &mut self,
        network: &mut Network<'s>,
        name: Name<'s>,
        class: &Class<'s>,
        overrides: &[(Name<'s>, Initial)],
    ) -> Checked<()> {
        let mut values = HashMap::new();
        for (variable, value) in overrides {
            if values.insert(variable.text, value).is_some() {
                let twice = format_args!("{} is given a value twice", Quoted(variable.text));
                return Err(Problem::new(variable.at, twice));
            }
        }
        let shared = self.add_variables(name.text, &class.variables, Role::Shared, &values)?;
        overrides.iter().try_for_each(|&(variable, _)| shared.get(variable).map(drop))?;

        self.grow(class.ports.len(), name.at)?;
        let ports = class.ports.iter().map(|port| port.text).collect();
        Names::of("state machine", class.machines.iter().map(|machine| (machine.name, ())))?;
        let first_move = self.system.moves.len();
        for machine in &class.machines {
            let full_name = self.member(name.text, machine.name)?;
            let role = Role::Local(self.system.machines.len());
            let local =
                self.add_variables(&full_name, &machine.variables, role, &HashMap::new())?;
            let scope = Scope { object: name.text, ports: &ports, shared: &shared, local };
            self.add_machine(network, full_name, machine, &scope)?;
        }
        self.join_actions(first_move);
        Ok(())
    }
}
