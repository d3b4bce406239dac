//! Turns sending and receiving into guards and assignments.

use std::collections::{BTreeMap, HashMap};

use kernels_gpu::explore::Op;

use super::{Checker, Names, Scope, undeclared};
use crate::slco::expression::Expression::{self, Number, Read};
use crate::slco::expression::{Access, Type};
use crate::slco::source::{Checked, Problem};
use crate::slco::syntax::{self, Class, Model, Name, Shape, StatementKind};
use crate::slco::system::Statement::{self, Assign, Require};
use crate::slco::system::{Buffer, Move, Part, Role, Variable};
use crate::text::{Quoted, counted};

#[derive(Default)]
pub(super) struct Network<'s> {
    channels: Vec<Channel<'s>>,
    /// By object and port: each channel there, and which of its ends that is.
    plugs: HashMap<(&'s str, &'s str), Vec<(usize, usize)>>,
    /// By synchronous channel, the end that sends, and signal.
    handshakes: BTreeMap<(usize, usize, &'s str), Partners>,
}

type Partners = (Vec<Sender>, Vec<Receiver>);

struct Channel<'s> {
    name: &'s str,
    message: Vec<Shape>,
    lossy: bool,
    /// Its place among the system's buffers, unless it is synchronous.
    buffer: Option<usize>,
    signals: HashMap<&'s str, i32>,
}

/// Arrays in a message are spelled out as their elements.
struct Sender {
    part: Part,
    values: Vec<Expression<usize>>,
    size: usize,
}

struct Receiver {
    part: Part,
    targets: Vec<Access<usize>>,
    guard: Option<Expression<usize>>,
    size: usize,
}

impl<'s> Network<'s> {
    pub fn new(checker: &mut Checker, model: &Model<'s>, classes: &[&Class]) -> Checked<Self> {
        let names = model.objects.iter().map(|object| object.name);
        let objects = Names::of("object", names.zip(classes))?;
        Names::of("channel", model.channels.iter().map(|channel| (channel.name, ())))?;
        let mut network = Self::default();
        for (index, written) in model.channels.iter().enumerate() {
            for (end, (object, port)) in written.ends.into_iter().enumerate() {
                let ports = &objects.get(object)?.ports;
                checker.grow(ports.len() / 16, port.at)?;
                if !ports.iter().any(|declared| declared.text == port.text) {
                    return Err(undeclared("port", port));
                }
                network.plugs.entry((object.text, port.text)).or_default().push((index, end));
            }
            let buffer = written.capacity.map(|capacity| checker.add_buffer(written, capacity));
            network.channels.push(Channel {
                name: written.name.text,
                message: written.message.clone(),
                lossy: written.lossy,
                buffer: buffer.transpose()?,
                signals: HashMap::new(),
            });
        }
        Ok(network)
    }

    /// Adds a `send` or a `receive`, once for each channel at its port that can carry it.
    pub fn add_statement(
        &mut self,
        checker: &mut Checker,
        scope: &Scope<'_, 's>,
        part: Part,
        written: &StatementKind<'s>,
    ) -> Checked<()> {
        let (signal, port, arguments, guard, sends) = match written {
            StatementKind::Send { signal, values, port } => {
                (*signal, *port, values.clone(), None, true)
            }
            StatementKind::Receive { signal, targets, guard, port } => {
                (*signal, *port, targets.iter().cloned().map(Read).collect(), guard.as_ref(), false)
            }
            StatementKind::Composite(_) => return Ok(()),
        };
        for (index, end) in self.plugs_for(checker, scope, port, sends)? {
            let (channel, before) = (&mut self.channels[index], checker.size);
            let values = checker.message(scope, channel, signal, &arguments)?;
            let guard = guard.map(|guard| checker.expression(scope, guard)).transpose()?;
            checker.grow(1, part.at)?;
            let size = checker.size - before;
            if sends {
                let convert = |(element, value)| Expression::Convert(element, Box::new(value));
                let sender =
                    Sender { part, values: values.into_iter().map(convert).collect(), size };
                match channel.buffer {
                    Some(buffer) => checker.add_send(channel, buffer, signal.text, sender),
                    None => {
                        self.handshakes.entry((index, end, signal.text)).or_default().0.push(sender)
                    }
                }
            } else {
                let target =
                    |(_, value)| if let Read(target) = value { Some(target) } else { None };
                let targets = values.into_iter().filter_map(target).collect();
                let receiver = Receiver { part, targets, guard, size };
                match channel.buffer {
                    Some(buffer) => checker.add_receive(channel, buffer, signal.text, receiver)?,
                    None => self
                        .handshakes
                        .entry((index, 1 - end, signal.text))
                        .or_default()
                        .1
                        .push(receiver),
                }
            }
        }
        Ok(())
    }

    fn plugs_for(
        &self,
        checker: &mut Checker,
        scope: &Scope<'_, 's>,
        port: Name<'s>,
        sends: bool,
    ) -> Checked<Vec<(usize, usize)>> {
        if !scope.ports.contains(port.text) {
            return Err(undeclared("port", port));
        }
        let name = checker.member(scope.object, port)?;
        let Some(plugs) = self.plugs.get(&(scope.object, port.text)) else {
            checker.warn(
                port.at,
                format_args!("no channel ends at {}, so this statement blocks", Quoted(&name)),
            );
            return Ok(Vec::new());
        };
        checker.grow(plugs.len(), port.at)?;
        let fits = |&(index, end): &(usize, usize)| {
            self.channels[index].buffer.is_none() || sends == (end == 0)
        };
        let usable: Vec<_> = plugs.iter().copied().filter(fits).collect();
        if usable.is_empty() {
            let (channel, name) = (Quoted(self.channels[plugs[0].0].name), Quoted(&name));
            let (way, verb) = if sends { ("to", "send") } else { ("from", "receive") };
            let problem =
                format_args!("the channel {channel} runs {way} {name}, which cannot {verb} on it");
            return Err(Problem::new(port.at, problem));
        }
        Ok(usable)
    }

    /// Adds a move for each sender and receiver that can meet on a synchronous channel.
    pub fn add_handshakes(&self, checker: &mut Checker) -> Checked<()> {
        for (senders, receivers) in self.handshakes.values() {
            for (sender, receiver) in senders
                .iter()
                .flat_map(|sender| receivers.iter().map(move |receiver| (sender, receiver)))
            {
                checker.grow(sender.size + receiver.size, sender.part.at)?;
                if sender.part.machine != receiver.part.machine {
                    let test = receiver.takes(sender.values.iter().cloned()).collect();
                    checker.add_silent(vec![sender.part, receiver.part], test, Vec::new());
                }
            }
        }
        Ok(())
    }
}

impl Receiver {
    fn takes(
        &self,
        values: impl Iterator<Item = Expression<usize>>,
    ) -> impl Iterator<Item = Statement> {
        let store = Assign(self.targets.iter().cloned().zip(values).collect());
        [store].into_iter().chain(self.guard.clone().map(Require))
    }
}

fn element(variable: usize, index: Expression<usize>, at: usize) -> Access<usize> {
    Access { variable, index: Some(Box::new(index)), at }
}

impl Checker<'_> {
    fn add_silent(&mut self, parts: Vec<Part>, test: Vec<Statement>, effect: Vec<Statement>) {
        self.system.moves.push(Move { parts, label: self.silent(), joint: None, test, effect });
    }

    fn add_buffer(&mut self, written: &syntax::Channel, capacity: usize) -> Checked<usize> {
        let Name { text: name, at } = written.name;
        let mut add = |element, length| {
            let (name, initial) = (String::new(), vec![0; length]);
            self.add_variable(Variable {
                name,
                element,
                initial,
                is_array: true,
                role: Role::Buffer,
                at,
            })
        };
        let (length, signals) = (add(Type::Integer, 1)?, add(Type::Integer, capacity)?);
        let elements = written
            .message
            .iter()
            .flat_map(|shape| std::iter::repeat_n(shape.element, shape.length.unwrap_or(1)));
        let values = elements.map(|element| add(element, capacity)).collect::<Checked<_>>()?;
        self.system.buffers.push(Buffer {
            name: name.into(),
            length,
            signals,
            values,
            signal_names: vec![],
        });
        Ok(self.system.buffers.len() - 1)
    }

    /// The arguments of a statement, each with the type that the channel gives it.
    fn message(
        &mut self,
        scope: &Scope,
        channel: &Channel,
        signal: Name,
        arguments: &[Expression<&str>],
    ) -> Checked<Vec<(Type, Expression<usize>)>> {
        let refuse = |what| {
            Problem::new(
                signal.at,
                format_args!("the channel {} carries {what}", Quoted(channel.name)),
            )
        };
        if arguments.len() != channel.message.len() {
            let carried = counted(channel.message.len(), "value");
            return Err(refuse(format!("{carried} in a message, not {}", arguments.len())));
        }
        let mut values = Vec::new();
        for (shape, argument) in channel.message.iter().zip(arguments) {
            let Some(length) = shape.length else {
                values.push((shape.element, self.expression(scope, argument)?));
                continue;
            };
            let mismatch = || refuse(format!("an array of {length}, so name one of that length"));
            let &Read(Access { variable: text, index: None, at }) = argument else {
                return Err(mismatch());
            };
            let array = scope.variable(Name { text, at })?;
            if self.system.variables[array].initial.len() != length {
                return Err(mismatch());
            }
            self.grow(length, at)?;
            values.extend(
                (0..length as i32)
                    .map(|index| (shape.element, Read(element(array, Number(index), at)))),
            );
        }
        Ok(values)
    }

    fn signal_number<'s>(
        &mut self,
        channel: &mut Channel<'s>,
        buffer: usize,
        signal: &'s str,
    ) -> Expression<usize> {
        let names = &mut self.system.buffers[buffer].signal_names;
        Number(*channel.signals.entry(signal).or_insert_with(|| {
            names.push(signal.into());
            names.len() as i32 - 1
        }))
    }

    fn add_send<'s>(
        &mut self,
        channel: &mut Channel<'s>,
        buffer: usize,
        signal: &'s str,
        sender: Sender,
    ) {
        let (signal, at) = (self.signal_number(channel, buffer, signal), sender.part.at);
        let buffer = &self.system.buffers[buffer];
        let length = Access { variable: buffer.length, index: None, at };
        let held = || Read(length.clone());
        let capacity = self.system.variables[buffer.signals].initial.len() as i32;
        let arrays = buffer.values.iter().chain([&buffer.signals]);
        let message = sender.values.into_iter().chain([signal]);
        let effect = vec![
            Assign(arrays.map(|&array| element(array, held(), at)).zip(message).collect()),
            Assign(vec![(length.clone(), held().then(Op::Add, Number(1), at))]),
        ];
        let has_room = Require(held().then(Op::Less, Number(capacity), at));
        self.add_silent(vec![sender.part], vec![has_room], effect);
        if channel.lossy {
            self.add_silent(vec![sender.part], Vec::new(), Vec::new());
        }
    }

    fn add_receive<'s>(
        &mut self,
        channel: &mut Channel<'s>,
        buffer: usize,
        signal: &'s str,
        receiver: Receiver,
    ) -> Checked<()> {
        let (signal, at) = (self.signal_number(channel, buffer, signal), receiver.part.at);
        let capacity = self.system.variables[self.system.buffers[buffer].signals].initial.len();
        self.grow(4 * capacity * (receiver.targets.len() + 1), at)?;
        let buffer = &self.system.buffers[buffer];
        let length = Access { variable: buffer.length, index: None, at };
        let place = |array, index: usize| element(array, Number(index as i32), at);

        let mut test = vec![
            Require(Read(length.clone()).then(Op::Greater, Number(0), at)),
            Require(Read(place(buffer.signals, 0)).then(Op::Equal, signal, at)),
        ];
        test.extend(receiver.takes(buffer.values.iter().map(|&array| Read(place(array, 0)))));
        let mut effect =
            vec![Assign(vec![(length.clone(), Read(length).then(Op::Subtract, Number(1), at))])];
        for &array in buffer.values.iter().chain([&buffer.signals]) {
            effect.extend((1..=capacity).map(|next| {
                let value = if next < capacity { Read(place(array, next)) } else { Number(0) };
                Assign(vec![(place(array, next - 1), value)])
            }));
        }
        self.add_silent(vec![receiver.part], test, effect);
        Ok(())
    }
}
