//! Where the labels of Mealy and Moore machines have their outputs.

use super::graph::Graph;
use super::text;

/// The inputs and the output of a Mealy machine's label, still with their escapes.
pub(super) fn split(graph: &Graph, label: u32) -> Option<(Vec<&str>, &str)> {
    let whole = &graph.labels.texts()[label as usize];
    let lines = graph.html_labels.contains(&label).then(|| text::split_at_break(whole)).flatten();
    // Lines that each have a slash are a list of transitions.
    match lines.filter(|(inputs, _)| !inputs.contains('/')) {
        Some((inputs, output)) => Some((inputs.split('|').collect(), output)),
        None => text::split_at(whole, b'/').map(|(input, output)| (vec![input], output)),
    }
}

/// Each input of a label, with its output. With `has_lists`, commas may part inputs or pairs.
pub(super) fn of_edge(graph: &Graph, label: u32, has_lists: bool) -> Option<Vec<[&str; 2]>> {
    let (inputs, output) = split(graph, label)?;
    let whole = &graph.labels.texts()[label as usize];
    let items = if has_lists {
        text::list_items(whole)
    } else if graph.kind.is_none() {
        text::lines(whole)
    } else {
        vec![whole]
    };
    let listed = items.iter().map(|item| text::split_at(item, b'/').map(<[_; 2]>::from));
    Some(match listed.collect::<Option<Vec<_>>>() {
        Some(pairs) if pairs.len() > 1 => pairs,
        _ if has_lists => {
            inputs.into_iter().flat_map(text::list_items).map(|input| [input, output]).collect()
        }
        _ => inputs.into_iter().map(|input| [input, output]).collect(),
    })
}

/// The output in a Moore state's `s|out`, `{ s | out }`, `s / out` or `out`. A slash parts it only
/// if it `may_have_slash`, and comes before any bar.
pub(super) fn of_state(caption: &str, may_have_slash: bool) -> String {
    let caption = caption.trim();
    let inside = caption.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let at_slash = text::split_at(caption, b'/').filter(|_| may_have_slash);
    let parts = text::split_at(inside.unwrap_or(caption), b'|').into_iter().chain(at_slash);
    let output = parts.min_by_key(|(name, _)| name.len()).map_or(caption, |(_, output)| output);
    text::drawn(text::trimmed(output))
}
