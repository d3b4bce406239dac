//! Parses the blocks of a file on all threads, and collects their transitions in order.

use super::labels::{BlockLabels, FileLabels};
use crate::automaton::Edges;
use crate::formats::Input;
use crate::formats::input::Span;
use crate::{Builder, Error, Result, Run};

/// A block of whole lines, and what a format's parser makes of it. Blocks are reused.
#[derive(Default)]
pub(in crate::formats) struct Block<X> {
    pub text: Vec<u8>,
    /// With letters that `labels` gave, or `EPSILON`.
    pub edges: Edges,
    pub labels: BlockLabels,
    pub accepting: Vec<u32>,
    /// How many lines have been parsed. A parser that fails leaves this before the bad line.
    pub lines: u64,
    /// Whatever else the format notes.
    pub extra: X,
    span: Span,
    problem: Option<String>,
}

/// Reads the rest of `input` into `builder`, starting with the lines in `first`.
///
/// `parse` runs on any thread, and says what is wrong with a line that it refuses. `gather` then
/// sees each block's `extra` in order, with the number of the block's first line.
pub(in crate::formats) fn read_blocks<X: Default + Send>(
    run: &Run,
    input: &mut Input,
    (first, line): (Vec<u8>, u64),
    builder: &mut Builder,
    parse: impl Fn(&mut Block<X>) -> std::result::Result<(), String> + Sync,
    gather: impl FnMut(&mut X, u64) -> Result<()> + Send,
) -> Result<()> {
    let mut collector = Collector {
        run,
        name: input.name().to_owned(),
        size: input.size_hint(),
        bytes: 0,
        line,
        builder,
        gather,
        labels: FileLabels::default(),
    };
    let shelf = collector.labels.shelf();
    let work = |block: &mut Block<X>| {
        block.labels.consult(&shelf);
        block.lines = 0;
        block.problem = parse(block).err();
    };

    let mut block = Block { text: first, ..Block::default() };
    if !block.text.is_empty() || input.next_block(&mut block.text)? {
        work(&mut block);
        collector.add(&mut block)?;
    }
    drop(block);
    if let Some((mut spans, file)) = input.spans() {
        run.pipeline(
            |block: &mut Block<X>| Ok(spans.next().map(|span| block.span = span).is_some()),
            |block| {
                if block.span.load(&file, &mut block.text) {
                    work(block);
                }
            },
            |block| {
                if input.admit(&mut block.span, &mut block.text)? {
                    work(block);
                }
                collector.add(block)
            },
        )?;
        input.resume(spans)?;
        run.release_scratch(collector.bytes);
    }
    let fill = |block: &mut Block<X>| input.next_block(&mut block.text);
    run.pipeline(fill, work, |block| collector.add(block))
}

/// Takes the parsed blocks in order.
struct Collector<'a, G> {
    run: &'a Run,
    name: String,
    size: Option<u64>,
    /// The bytes so far, and the number of the next line.
    bytes: u64,
    line: u64,
    builder: &'a mut Builder,
    gather: G,
    labels: FileLabels,
}

impl<G> Collector<'_, G> {
    fn add<X>(&mut self, block: &mut Block<X>) -> Result<()>
    where
        G: FnMut(&mut X, u64) -> Result<()>,
    {
        if let Some(problem) = block.problem.take() {
            return Err(Error::at_line(&self.name, self.line + block.lines, problem));
        }
        (self.gather)(&mut block.extra, self.line)?;
        self.keep(block).map_err(|error| error.in_line(&self.name, self.line))?;
        self.bytes += block.text.len() as u64;
        self.line += block.lines;
        self.run.progress(self.bytes, self.size, "bytes");
        Ok(())
    }

    fn keep<X>(&mut self, block: &mut Block<X>) -> Result<()> {
        let Self { run, builder, labels, .. } = self;
        labels.learn(run, &mut block.labels, &mut block.edges, &mut builder.labels)?;
        let left = self.size.unwrap_or(0).saturating_sub(self.bytes);
        let blocks_left = left as f64 / block.text.len() as f64;
        builder.edges.take_over(run, &mut block.edges, blocks_left, "reading on")?;
        builder.accepting.make_room(run, block.accepting.len())?;
        builder.accepting.append(&mut block.accepting);
        Ok(())
    }
}
