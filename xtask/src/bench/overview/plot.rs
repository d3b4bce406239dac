//! The picture of the overview: a bar for each mean, and a dot for each input.

use std::path::Path;

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Lead;

const BAR: RGBColor = RGBColor(134, 190, 226);
const DOT: RGBColor = RGBColor(0, 62, 110);

pub(super) fn draw(path: &Path, leads: &[Lead]) -> Result<()> {
    const LABELS: i32 = 250;
    let area = SVGBackend::new(path, (820, 76 + 28 * leads.len() as u32)).into_drawing_area();
    area.fill(&WHITE)?;
    let ratios = || leads.iter().flat_map(|lead| lead.rows.iter().copied());
    let span = ratios().fold(1.0, f64::min) / 1.2..ratios().fold(10.0, f64::max) * 1.2;
    let mut chart = ChartBuilder::on(&area)
        .margin(14)
        .margin_right(64)
        .x_label_area_size(46)
        .y_label_area_size(LABELS)
        .build_cartesian_2d(span.clone().log_scale(), leads.len() as f64..0.0)?;
    chart
        .configure_mesh()
        .disable_y_mesh()
        .disable_y_axis()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.12))
        .label_style(("sans-serif", 17))
        .x_label_formatter(&|ratio| format!("{ratio}×"))
        .x_desc("Times as fast as the peer: the mean, and a dot for each input")
        .draw()?;

    let anchored = |side| TextStyle::from(("sans-serif", 17)).pos(Pos::new(side, VPos::Center));
    for (lead, middle) in leads.iter().zip((0..).map(|row| f64::from(row) + 0.5)) {
        let corners = [(1.0, middle - 0.32), (lead.mean, middle + 0.32)];
        chart.draw_series([Rectangle::new(corners, BAR.filled())])?;
        chart
            .draw_series(lead.rows.iter().map(|&it| Circle::new((it, middle), 3, DOT.filled())))?;
        let [(left, y), (right, _)] =
            [span.start, span.end].map(|x| chart.backend_coord(&(x, middle)));
        area.draw_text(&lead.name, &anchored(HPos::Right), (left - 8, y))?;
        area.draw_text(&format!("{:.0}×", lead.mean), &anchored(HPos::Left), (right + 8, y))?;
    }
    Ok(area.present()?)
}
