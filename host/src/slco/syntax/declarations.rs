//! The grammar of a model, down to its transitions.

use winnow::Parser;
use winnow::combinator::{alt, opt, repeat};

use super::statements::statement;
use super::tokens::{
    Parsed, Tokens, expected, here, list, literal, name, need, number, pass, refuse,
    separated_until, skip, symbol,
};
use super::{
    Channel, Class, Composite, Initial, Machine, Model, Name, Object, Shape, Statement,
    StatementKind, Transition, Variable,
};
use crate::slco::expression::Type;
use crate::text::Quoted;

const LONGEST_ARRAY: i64 = 1 << 16;
const LARGEST_BUFFER: i64 = 1 << 10;

pub(super) fn model<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Model<'s>> {
    let mut model = Model::default();
    // The language's manual puts the actions here, and its grammar puts them inside.
    if skip(tokens, "actions") {
        model.actions = list(tokens, name)?;
    }
    pass(tokens, "model")?;
    need(tokens, "the model's name", name)?;
    pass(tokens, "{")?;
    while !skip(tokens, "}") {
        if skip(tokens, "actions") {
            model.actions.extend(list(tokens, name)?);
        } else if skip(tokens, "classes") {
            model.classes.extend(list(tokens, class)?);
        } else if skip(tokens, "objects") {
            model.objects.extend(list(tokens, object)?);
        } else if skip(tokens, "channels") {
            model.channels.extend(list(tokens, channel)?);
        } else {
            return Err(expected(tokens, r#""actions", "classes", "objects", "channels" or "}""#));
        }
    }
    Ok(model)
}

fn class<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Class<'s>> {
    let mut class =
        Class { name: name(tokens)?, variables: vec![], ports: vec![], machines: vec![] };
    pass(tokens, "{")?;
    while !skip(tokens, "}") {
        if skip(tokens, "variables") {
            class.variables.extend(variables(tokens)?);
        } else if skip(tokens, "ports") {
            class.ports.extend(list(tokens, name)?);
        } else if skip(tokens, "state") {
            pass(tokens, "machines")?;
            class.machines.extend(list(tokens, machine)?);
        } else {
            return Err(expected(tokens, r#""variables", "ports", "state machines" or "}""#));
        }
    }
    Ok(class)
}

/// A variable without a type has that of the one before.
fn variables<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Vec<Variable<'s>>> {
    let mut last_shape = None;
    list(tokens, |tokens: &mut Tokens<'_, 's>| {
        let written = opt(shape).parse_next(tokens)?;
        let name = match written {
            Some(_) => need(tokens, "a variable's name", name)?,
            None => name(tokens)?,
        };
        last_shape = written.or(last_shape);
        let shape = last_shape.ok_or_else(|| {
            let found = Quoted(name.text);
            refuse(name.at, format_args!("expected Boolean, Byte or Integer, found {found}"))
        })?;
        let initial = skip(tokens, ":=").then(|| initial(tokens)).transpose()?;
        Ok(Variable { name, shape, initial })
    })
}

fn shape(tokens: &mut Tokens) -> Parsed<Shape> {
    let mut types = alt((
        symbol("Boolean").value(Type::Boolean),
        symbol("Byte").value(Type::Byte),
        symbol("Integer").value(Type::Integer),
    ));
    Ok(Shape { element: types.parse_next(tokens)?, length: size(tokens, 1, LONGEST_ARRAY)? })
}

/// A number in brackets, if there is one.
fn size(tokens: &mut Tokens, least: i64, most: i64) -> Parsed<Option<usize>> {
    if !skip(tokens, "[") {
        return Ok(None);
    }
    let size = need(tokens, "a size", |tokens: &mut Tokens| number(tokens, least, most))?;
    pass(tokens, "]").map(|()| Some(size as usize))
}

fn initial(tokens: &mut Tokens) -> Parsed<Initial> {
    let value = |tokens: &mut Tokens| need(tokens, "a number, true or false", literal);
    let at = here(tokens);
    if !skip(tokens, "[") {
        return Ok(Initial { values: vec![value(tokens)?], is_list: false, at });
    }
    let values = separated_until(tokens, ",", &["]"], value)?;
    pass(tokens, "]").map(|()| Initial { values, is_list: true, at })
}

fn machine<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Machine<'s>> {
    let own_name = name(tokens)?;
    let (mut locals, mut initial, mut states, mut forbidden) = (vec![], None, vec![], vec![]);
    pass(tokens, "{")?;
    loop {
        if skip(tokens, "variables") {
            locals.extend(variables(tokens)?);
        } else if initial.is_none() && skip(tokens, "initial") {
            initial = Some(need(tokens, "the initial state's name", name)?);
        } else if skip(tokens, "states") || skip(tokens, "state") {
            states.extend(list(tokens, name)?);
        } else if skip(tokens, "forbidden") {
            forbidden.extend(list(tokens, name)?);
        } else {
            break;
        }
    }
    let initial = initial.ok_or_else(|| expected(tokens, r#""initial" and a state"#))?;
    let (transitions, what) = match skip(tokens, "transitions") {
        true => (repeat(0.., transition).parse_next(tokens)?, r#"a transition or "}""#),
        false => (vec![], r#""states", "forbidden", "transitions" or "}""#),
    };
    need(tokens, what, symbol("}"))?;
    Ok(Machine { name: own_name, variables: locals, initial, states, forbidden, transitions })
}

fn transition<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Transition<'s>> {
    let at = here(tokens);
    let priority =
        opt(|tokens: &mut Tokens| number(tokens, 0, i32::MAX.into())).parse_next(tokens)?;
    if priority.is_some() {
        pass(tokens, ":")?;
    }
    let in_words = skip(tokens, "from");
    let source = match in_words || priority.is_some() {
        true => need(tokens, "a state", name)?,
        false => name(tokens)?,
    };
    pass(tokens, if in_words { "to" } else { "->" })?;
    let target = need(tokens, "a state", name)?;
    let mut statements = Vec::new();
    if skip(tokens, "{") {
        statements = separated_until(tokens, ";", &["}"], statement)?;
        pass(tokens, "}")?;
    }
    if statements.is_empty() {
        statements.push(Statement { kind: StatementKind::Composite(Composite::default()), at });
    }
    Ok(Transition { priority: priority.unwrap_or(0) as u32, source, target, statements })
}

fn object<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Object<'s>> {
    let own_name = name(tokens)?;
    pass(tokens, ":")?;
    let class = need(tokens, "a class", name)?;
    pass(tokens, "(")?;
    let overrides = separated_until(tokens, ",", &[")"], |tokens| {
        let variable = need(tokens, r#"a variable or ")""#, name)?;
        pass(tokens, ":=")?;
        Ok((variable, initial(tokens)?))
    })?;
    pass(tokens, ")").map(|()| Object { name: own_name, class, overrides })
}

fn channel<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Channel<'s>> {
    let name = name(tokens)?;
    pass(tokens, "(")?;
    let message = separated_until(tokens, ",", &[")"], |tokens| need(tokens, "a type", shape))?;
    pass(tokens, ")")?;
    if skip(tokens, "sync") {
        let ends = [end(tokens, "between")?, end(tokens, "and")?];
        return Ok(Channel { name, message, capacity: None, lossy: false, ends });
    }
    need(tokens, r#""sync" or "async""#, symbol("async"))?;
    // The language's own tools read a size of 0 as no size.
    let capacity = Some(size(tokens, 0, LARGEST_BUFFER)?.unwrap_or(1).max(1));
    let losses = alt((symbol("lossless").value(false), symbol("lossy").value(true)));
    let lossy = need(tokens, r#""lossless" or "lossy""#, losses)?;
    Ok(Channel { name, message, capacity, lossy, ends: [end(tokens, "from")?, end(tokens, "to")?] })
}

fn end<'s>(tokens: &mut Tokens<'_, 's>, keyword: &str) -> Parsed<(Name<'s>, Name<'s>)> {
    pass(tokens, keyword)?;
    let object = need(tokens, "an object", name)?;
    pass(tokens, ".")?;
    Ok((object, need(tokens, "a port", name)?))
}
