//! The grammar of a PTX module, as far as compilers use it.

use super::tokens::Tokens;
use super::{Function, Instruction, Module, Operand, Statement, Type, Variable};
use crate::Result;

pub fn parse(text: &str) -> Result<Module<'_>> {
    let (mut tokens, mut module) = (Tokens::new(text), Module::default());
    loop {
        match tokens.peek() {
            "" => return Ok(module),
            ".version" | ".target" | ".address_size" | ".file" => tokens.skip_line(),
            ".visible" | ".weak" | ".extern" => drop(tokens.take()),
            ".entry" | ".func" => module.functions.extend(function(&mut tokens)?),
            ".global" | ".const" | ".shared" => {
                module.variables.push(variable(&mut tokens)?);
                tokens.expect(";")?;
            }
            _ => return Err(tokens.unexpected("a function or a variable")),
        }
    }
}

/// `None` for a declaration with no body.
fn function<'a>(tokens: &mut Tokens<'a>) -> Result<Option<Function<'a>>> {
    let variables = |tokens: &mut Tokens<'a>| {
        if tokens.eat("(") { tokens.list(")", variable) } else { Ok(Vec::new()) }
    };
    let is_entry = tokens.take() == ".entry";
    let results = variables(tokens)?;
    let name = tokens.word()?;
    let parameters = variables(tokens)?;
    tokens.eat(".noreturn");
    if tokens.eat(";") {
        return Ok(None);
    }
    Ok(Some(Function { name, is_entry, results, parameters, body: body(tokens)? }))
}

fn variable<'a>(tokens: &mut Tokens<'a>) -> Result<Variable<'a>> {
    let space = tokens.word()?;
    let alignment = if tokens.eat(".align") { Some(tokens.number()? as usize) } else { None };
    let element = tokens.peek().strip_prefix('.').and_then(Type::parse);
    let element = element.ok_or_else(|| tokens.unexpected("an integer type"))?.bytes();
    tokens.take();
    if tokens.eat(".ptr") {
        // What follows describes the memory that the parameter points to.
        tokens.eat(".global");
        tokens.expect(".align")?;
        tokens.number()?;
    }
    let name = tokens.word()?;
    let mut size = element;
    while tokens.eat("[") {
        size *= tokens.number()? as usize;
        tokens.expect("]")?;
    }
    let values = match tokens.eat("=") {
        false => Vec::new(),
        true if tokens.eat("{") => tokens.list("}", Tokens::number)?,
        true => vec![tokens.number()?],
    };
    let initial = values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(element));
    let alignment = alignment.unwrap_or(element);
    Ok(Variable { space, name, alignment, size, initial: initial.collect() })
}

fn body<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<(u32, Statement<'a>)>> {
    tokens.expect("{")?;
    let (mut statements, mut depth) = (Vec::new(), 0);
    loop {
        let line = tokens.line();
        let mut push = |statement| statements.push((line, statement));
        if tokens.eat("{") {
            depth += 1;
            push(Statement::OpenScope);
        } else if tokens.eat("}") {
            if depth == 0 {
                return Ok(statements);
            }
            depth -= 1;
            push(Statement::CloseScope);
        } else if tokens.eat(".reg") {
            tokens.word()?;
            tokens.list(";", registers)?.into_iter().for_each(push);
        } else if matches!(tokens.peek(), ".loc" | ".pragma") {
            tokens.skip_line();
        } else if matches!(tokens.peek(), ".local" | ".shared" | ".param") {
            push(Statement::Variable(variable(tokens)?));
            tokens.expect(";")?;
        } else {
            push(label_or_instruction(tokens)?);
        }
    }
}

fn registers<'a>(tokens: &mut Tokens<'a>) -> Result<Statement<'a>> {
    let (name, mut count) = (tokens.word()?, None);
    if tokens.eat("<") {
        count = Some(tokens.number()? as u32);
        tokens.expect(">")?;
    }
    Ok(Statement::Registers(name, count))
}

fn label_or_instruction<'a>(tokens: &mut Tokens<'a>) -> Result<Statement<'a>> {
    let guard = if tokens.eat("@") { Some(operand(tokens)?) } else { None };
    let word = tokens.word()?;
    Ok(if !tokens.eat(":") {
        let operands = tokens.list(";", operand)?;
        Statement::Instruction(Instruction { guard, opcode: word, operands })
    } else if tokens.eat(".branchtargets") {
        Statement::BranchTargets(word, tokens.list(";", Tokens::word)?)
    } else {
        Statement::Label(word)
    })
}

fn operand<'a>(tokens: &mut Tokens<'a>) -> Result<Operand<'a>> {
    Ok(if tokens.at_number() {
        Operand::Number(tokens.number()?)
    } else if tokens.eat("!") {
        Operand::Not(tokens.word()?)
    } else if tokens.eat("{") {
        Operand::List(tokens.list("}", operand)?)
    } else if tokens.eat("(") {
        Operand::List(tokens.list(")", operand)?)
    } else if tokens.eat("[") {
        let base = tokens.word()?;
        let offset = if tokens.eat("+") { tokens.number()? } else { 0 };
        tokens.expect("]")?;
        Operand::Address(base, offset)
    } else {
        let name = tokens.word()?;
        if tokens.eat("|") { Operand::Pair(name, tokens.word()?) } else { Operand::Name(name) }
    })
}
