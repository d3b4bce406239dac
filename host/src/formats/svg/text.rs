//! Labels in a picture. The font is monospaced, so that their size is known without it.

use crate::text::Printable;

pub(super) const FONT_SIZE: f64 = 14.0;
pub(super) const LINE_HEIGHT: f64 = 17.0;
const CHARACTER_WIDTH: f64 = 0.602 * FONT_SIZE;

/// A caption is cut to this many characters and lines. Its tooltip has the rest.
const LONGEST_LINE: usize = 40;
const MOST_LINES: usize = 8;
/// Short labels share a line of this many characters.
const SHARED_LINE: usize = 16;

/// The labels on one arrow, as they are shown.
pub(super) struct Caption {
    pub lines: Vec<String>,
    /// Every label in full, if the lines leave something out.
    pub tooltip: Option<String>,
}

impl Caption {
    /// `None` is the empty word.
    pub fn new(labels: &[Option<&str>]) -> Self {
        let shown = |label: &Option<&str>| match *label {
            None => "ε".to_owned(),
            Some(label) if label == "ε" || label.is_empty() || label.trim() != label => {
                format!("\"{}\"", Printable(label))
            }
            Some(label) => Printable(label).to_string(),
        };
        let labels: Vec<String> = labels.iter().map(shown).collect();
        let can_share = labels.iter().all(|label| !label.contains([',', ' ']));
        let mut lines: Vec<String> = Vec::new();
        for label in &labels {
            match lines.last_mut() {
                Some(line) if can_share && line.len() + 2 + label.len() <= SHARED_LINE => {
                    line.extend([", ", label])
                }
                _ => lines.push(label.clone()),
            }
        }
        let mut is_cut = lines.len() > MOST_LINES;
        if is_cut {
            lines.truncate(MOST_LINES - 1);
            lines.push(format!("… {} in all", labels.len()));
        }
        for line in lines.iter_mut().filter(|line| line.chars().count() > LONGEST_LINE) {
            *line = line.chars().take(LONGEST_LINE - 1).chain(['…']).collect();
            is_cut = true;
        }
        Self { lines, tooltip: is_cut.then(|| labels.join("\n")) }
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line)).fold(0.0, f64::max)
    }

    pub fn height(&self) -> f64 {
        self.lines.len() as f64 * LINE_HEIGHT + 2.0
    }
}

pub(super) fn width(text: &str) -> f64 {
    // From the CJK radicals on, most characters take two cells.
    let cells = |character| if character < '\u{2e80}' { 1.0 } else { 2.0 };
    text.chars().map(cells).sum::<f64>() * CHARACTER_WIDTH
}

/// `text` as the content of an XML element.
pub(super) fn escaped(text: &str) -> String {
    let mut content = String::new();
    for character in text.chars() {
        match character {
            '&' => content += "&amp;",
            '<' => content += "&lt;",
            '>' => content += "&gt;",
            '\n' => content.push('\n'),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => content.extend(character.escape_default()),
            _ => content.push(character),
        }
    }
    content
}
