//! The grammar of statements and expressions.

use kernels_gpu::explore::Op;
use winnow::Parser;
use winnow::combinator::opt;

use super::tokens::{
    Parsed, Tokens, here, literal, name, need, number, pass, refuse, separated_until, skip,
};
use super::{Composite, Name, Statement, StatementKind};
use crate::slco::expression::{Access, Expression, Link};

type Written<'s> = Expression<&'s str>;

/// How deep brackets, signs and powers may nest.
const DEEPEST: usize = 64;

/// The operators that group to the left, from the loosest to the tightest.
const LEVELS: [&[(&str, Op)]; 7] = [
    &[("or", Op::Or), ("||", Op::Or)],
    &[("and", Op::And), ("&&", Op::And)],
    &[("xor", Op::Xor)],
    &[("=", Op::Equal), ("==", Op::Equal), ("<>", Op::Unequal), ("!=", Op::Unequal)],
    &[("<", Op::Less), ("<=", Op::AtMost), (">", Op::Greater), (">=", Op::AtLeast)],
    &[("+", Op::Add), ("-", Op::Subtract)],
    &[("*", Op::Multiply), ("/", Op::Divide), ("%", Op::Remainder), ("mod", Op::Remainder)],
];

pub(super) fn statement<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Statement<'s>> {
    let at = here(tokens);
    let kind = if skip(tokens, "send") {
        send(tokens)?
    } else if skip(tokens, "receive") {
        receive(tokens)?
    } else {
        StatementKind::Composite(composite(tokens)?)
    };
    Ok(Statement { kind, at })
}

fn send<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<StatementKind<'s>> {
    let signal = signal(tokens)?;
    let values = separated_until(tokens, ",", &[")"], |tokens| expression(tokens, 0))?;
    Ok(StatementKind::Send { signal, values, port: port(tokens, "to")? })
}

fn receive<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<StatementKind<'s>> {
    let signal = signal(tokens)?;
    let targets =
        separated_until(tokens, ",", &[")", "|"], |tokens| access(tokens, "a variable", 0))?;
    let guarded = skip(tokens, "|") && tokens.first().is_some_and(|next| next.text != ")");
    let guard = guarded.then(|| expression(tokens, 0)).transpose()?;
    Ok(StatementKind::Receive { signal, targets, guard, port: port(tokens, "from")? })
}

fn signal<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Name<'s>> {
    let signal = need(tokens, "a signal's name", name)?;
    pass(tokens, "(").map(|()| signal)
}

fn port<'s>(tokens: &mut Tokens<'_, 's>, keyword: &str) -> Parsed<Name<'s>> {
    pass(tokens, ")")?;
    pass(tokens, keyword)?;
    need(tokens, "a port", name)
}

fn composite<'s>(tokens: &mut Tokens<'_, 's>) -> Parsed<Composite<'s>> {
    let mut composite = Composite::default();
    if skip(tokens, "after") {
        need(tokens, "a number", |tokens: &mut Tokens| number(tokens, 0, i64::MAX))?;
        return pass(tokens, "ms").map(|()| composite);
    }
    if skip(tokens, "do") {
        return Ok(Composite { action: Some(need(tokens, "an action", name)?), ..composite });
    }
    if skip(tokens, "<") {
        composite.action = Some(need(tokens, "an action", name)?);
        pass(tokens, ">")?;
        if tokens.first().is_some_and(|next| [";", "}"].contains(&next.text)) {
            return Ok(composite);
        }
    }
    if skip(tokens, "[") {
        separated_until(tokens, ";", &["]"], |tokens| add_part(tokens, &mut composite))?;
        pass(tokens, "]")?;
    } else {
        add_part(tokens, &mut composite)?;
    }
    Ok(composite)
}

/// A guard or an assignment.
fn add_part<'s>(tokens: &mut Tokens<'_, 's>, composite: &mut Composite<'s>) -> Parsed<()> {
    let at = here(tokens);
    match (expression(tokens, 0)?, skip(tokens, ":=")) {
        (Expression::Read(target), true) => {
            composite.assignments.push((target, expression(tokens, 0)?));
        }
        (_, true) => return Err(refuse(at, "only a variable can be assigned to")),
        (guard, false) if composite.guard.is_none() && composite.assignments.is_empty() => {
            composite.guard = Some(guard);
        }
        _ => {
            return Err(refuse(
                at,
                "expected an assignment with :=, since only the first part in [ ] is a guard",
            ));
        }
    }
    Ok(())
}

fn expression<'s>(tokens: &mut Tokens<'_, 's>, depth: usize) -> Parsed<Written<'s>> {
    chain(tokens, 0, depth)
}

fn chain<'s>(tokens: &mut Tokens<'_, 's>, level: usize, depth: usize) -> Parsed<Written<'s>> {
    let Some(operators) = LEVELS.get(level) else { return power(tokens, depth) };
    let (first, mut links) = (chain(tokens, level + 1, depth)?, Vec::new());
    loop {
        let at = here(tokens);
        let Some(&(_, op)) = operators.iter().find(|(text, _)| skip(tokens, text)) else { break };
        links.push(Link { op, operand: chain(tokens, level + 1, depth)?, at });
    }
    Ok(if links.is_empty() { first } else { Expression::Chain(Box::new(first), links) })
}

fn power<'s>(tokens: &mut Tokens<'_, 's>, depth: usize) -> Parsed<Written<'s>> {
    let (base, at) = (primary(tokens, depth)?, here(tokens));
    Ok(if skip(tokens, "**") { base.then(Op::Power, power(tokens, depth + 1)?, at) } else { base })
}

fn primary<'s>(tokens: &mut Tokens<'_, 's>, depth: usize) -> Parsed<Written<'s>> {
    let at = here(tokens);
    if depth > DEEPEST {
        return Err(refuse(at, format_args!("expressions may nest only {DEEPEST} deep")));
    }
    Ok(if let Some(number) = opt(literal).parse_next(tokens)? {
        Expression::Number(number)
    } else if skip(tokens, "not") || skip(tokens, "!") {
        Expression::Not(Box::new(primary(tokens, depth + 1)?))
    } else if skip(tokens, "-") {
        Expression::Number(0).then(Op::Subtract, primary(tokens, depth + 1)?, at)
    } else if skip(tokens, "+") {
        primary(tokens, depth + 1)?
    } else if skip(tokens, "(") {
        let inner = expression(tokens, depth + 1)?;
        pass(tokens, ")").map(|()| inner)?
    } else {
        Expression::Read(access(tokens, "an expression", depth)?)
    })
}

fn access<'s>(tokens: &mut Tokens<'_, 's>, what: &str, depth: usize) -> Parsed<Access<&'s str>> {
    let Name { text: variable, at } = need(tokens, what, name)?;
    let mut index = None;
    if skip(tokens, "[") {
        index = Some(Box::new(expression(tokens, depth + 1)?));
        pass(tokens, "]")?;
    }
    Ok(Access { variable, index, at })
}
