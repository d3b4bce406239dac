//! The picture of `bench peers`: a group of bars for each input.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const COLOURS: [RGBColor; 3] =
    [RGBColor(0, 114, 178), RGBColor(230, 159, 0), RGBColor(150, 150, 150)];

/// `rows` has each input's name, and the seconds of each of the `tools`.
pub fn draw(path: &Path, tools: [&str; 3], rows: &[(String, [f64; 3])]) -> Result<()> {
    const LABELS: i32 = 110;
    let area = SVGBackend::new(path, (760, 90 + 58 * rows.len() as u32)).into_drawing_area();
    area.fill(&WHITE)?;
    let longest = rows.iter().flat_map(|(_, seconds)| *seconds).fold(0.0, f64::max);
    let mut chart = ChartBuilder::on(&area)
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(LABELS)
        .build_cartesian_2d(0.0..longest * 1.12, rows.len() as f64..0.0)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .disable_y_axis()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 15))
        .x_label_formatter(&|seconds| format!("{seconds}"))
        .x_desc("Seconds from text file to minimal automaton")
        .draw()?;

    let anchored = |side| TextStyle::from(("sans-serif", 15)).pos(Pos::new(side, VPos::Center));
    for (index, (tool, colour)) in tools.into_iter().zip(COLOURS).enumerate() {
        let bars = rows
            .iter()
            .enumerate()
            .map(|(row, (_, seconds))| (seconds[index], row as f64 + 0.1 + 0.27 * index as f64));
        let bar =
            |(seconds, top)| Rectangle::new([(0.0, top), (seconds, top + 0.25)], colour.filled());
        chart
            .draw_series(bars.clone().map(bar))?
            .label(tool)
            .legend(move |(x, y)| Rectangle::new([(x, y - 6), (x + 18, y + 6)], colour.filled()));
        chart.draw_series(bars.map(|(seconds, top)| {
            let end = (seconds + longest / 120.0, top + 0.14);
            Text::new(format!("{seconds:.2}"), end, anchored(HPos::Left))
        }))?;
    }
    for (row, (name, _)) in rows.iter().enumerate() {
        let (x, y) = chart.backend_coord(&(0.0, row as f64 + 0.5));
        area.draw_text(name, &anchored(HPos::Right), (x - 8, y))?;
    }
    let mut legend = chart.configure_series_labels();
    legend.position(SeriesLabelPosition::LowerRight).label_font(("sans-serif", 16)).draw()?;
    Ok(area.present()?)
}
