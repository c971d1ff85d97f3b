//! The report: one page that needs no other file.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use hdrcam_files::{jpeg_bytes, png_bytes};
use hdrcam_model::Srgb8;
use rayon::prelude::*;

use super::pictures::Painter;
use super::{BoardRecord, Inspection, PartRecord};
use crate::compare::SUSPECT;

/// JPEG would smear the colours of a smaller picture.
const LOSSLESS_PIXELS: usize = 10_000;
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// Safe between tags, and in an attribute in double quotes.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn data_url(picture: &Srgb8) -> io::Result<String> {
    let (kind, bytes) = match picture.pixels().len() {
        ..LOSSLESS_PIXELS => ("png", png_bytes(picture)?),
        _ => ("jpeg", jpeg_bytes(picture, 90)?),
    };
    Ok(format!("data:image/{kind};base64,{}", STANDARD.encode(bytes)))
}

fn class(own: &PartRecord) -> &'static str {
    match (own.views, own.is_suspect()) {
        (0, _) => "unseen",
        (_, true) => "suspect",
        _ => "sound",
    }
}

fn table<const N: usize>(headings: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let cells = |tag: &str, cells: &[String]| {
        format!(
            "<tr>{}</tr>\n",
            cells
                .iter()
                .map(|text| format!("<{tag}>{}</{tag}>", escaped(text)))
                .collect::<String>()
        )
    };
    format!(
        "<table>{}{}</table>",
        cells("th", &headings.map(String::from)),
        rows.map(|row| cells("td", &row)).collect::<String>()
    )
}

impl Inspection<'_> {
    /// `crops` are by the place in the layout.
    pub(super) fn html(
        &self,
        title: &str,
        record: &BoardRecord,
        mosaic: &Srgb8,
        crops: &[Option<Srgb8>],
    ) -> io::Result<String> {
        let good = self.good.map(|good| (good, Painter::new(good)));
        let card = |own: &PartRecord| {
            let theirs = good.as_ref().and_then(|(good, painter)| {
                Some(painter.paint(&good.sightings[own.component].as_ref()?.crop))
            });
            card(own, crops[own.component].as_ref(), theirs.as_ref())
        };
        let cards = record.parts.par_iter().map(card).collect::<io::Result<String>>()?;
        let (title, (width, height), picture) = (escaped(title), mosaic.size(), data_url(mosaic)?);
        let (style, script) = (include_str!("report.css"), include_str!("report.js"));
        let (summary, outlines, details) =
            (self.summary(record), self.outlines(record), details(record));
        let only = if self.good.is_some() {
            "<label><input id=\"only\" type=\"checkbox\" autocomplete=\"off\"> Only those that differ</label>"
        } else {
            ""
        };
        let legend = self.legend();
        Ok(format!(
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>{style}</style>
<h1>{title}</h1>
{summary}
<p class="tools"><input id="search" type="search" autocomplete="off" placeholder="Name, value or package" aria-label="Find parts">
{only} <label><input id="boxes" type="checkbox" autocomplete="off" checked> Boxes</label> <output id="count"></output></p>
<svg id="mosaic" viewBox="-0.5 -0.5 {width} {height}" aria-label="The board">
<image x="-0.5" y="-0.5" width="{width}" height="{height}" href="{picture}"/>
{outlines}<g id="rings"></g></svg>
{legend}
<main id="cards">
{cards}</main>
{details}
<script>{script}</script>
</html>
"#
        ))
    }

    fn summary(&self, record: &BoardRecord) -> String {
        let (count, side) = (record.parts.len(), record.side);
        let mut text = format!(
            "<p id=\"summary\">{} of {count} parts on the {side} side were seen.",
            count - record.unseen.len()
        );
        if self.good.is_some() {
            text += &format!(
                " <strong>Differing from the good board: {}.</strong>",
                record.suspects().count()
            );
        }
        let unseen = (!record.unseen.is_empty())
            .then(|| format!("No frame saw {}", record.unseen.join(", ")));
        let warnings = record
            .warnings
            .iter()
            .chain(&unseen)
            .map(|line| format!("<p class=\"warning\">{}</p>\n", escaped(line)));
        text + "</p>\n" + &warnings.collect::<String>()
    }

    /// What the colours and the scores mean.
    fn legend(&self) -> String {
        let key = |class: &str, text: &str| format!("<span class=\"key {class}\">{text}</span> ");
        let unseen = key("unseen", "not seen");
        let text = match self.good {
            None => key("sound", "seen") + &unseen,
            Some(_) => format!(
                "{}{}{unseen}A score says how much a part's picture differs from the good board's: \
                 0 is the same picture, and about 1 an unrelated one. From {SUSPECT} up, the part \
                 counts as differing. Rank 1 differs most.",
                key("sound", "same"),
                key("suspect", "differs"),
            ),
        };
        format!("<p id=\"legend\">{text}</p>")
    }

    /// The largest come first, so that they do not cover the others.
    fn outlines(&self, record: &BoardRecord) -> String {
        let mut parts: Vec<_> = record.parts.iter().collect();
        parts.sort_by(|a, b| {
            (b.size_mm[0] * b.size_mm[1]).total_cmp(&(a.size_mm[0] * a.size_mm[1]))
        });
        let outline = |own: &PartRecord| {
            let points =
                self.outline(own.component).map(|at| format!("{:.1},{:.1}", at.x, at.y)).join(" ");
            let (k, class, name) = (own.component, class(own), escaped(&own.part.name));
            format!(
                "<a href=\"#part-{k}\"><polygon id=\"box-{k}\" class=\"{class}\" points=\"{points}\"><title>{name}</title></polygon></a>\n"
            )
        };
        parts.into_iter().map(outline).collect()
    }
}

fn card(own: &PartRecord, crop: Option<&Srgb8>, good: Option<&Srgb8>) -> io::Result<String> {
    let [name, value, package] =
        [&own.part.name, &own.part.value, &own.part.package].map(|text| escaped(text));
    let mut figures = String::new();
    for (picture, caption) in [(crop, "this board"), (good, "good board")] {
        if let Some(picture) = picture {
            let (source, shown) = (data_url(picture)?, if good.is_some() { caption } else { "" });
            figures += &format!(
                "<figure><img alt=\"{name}, {caption}\" src=\"{source}\"><figcaption>{shown}</figcaption></figure>"
            );
        }
    }
    let verdict = match (own.rank, own.score, own.finding) {
        _ if own.views == 0 => "not seen".into(),
        (Some(rank), Some(score), Some(finding)) => {
            format!("{finding}: score {score:.2}, rank {rank}")
        }
        _ => String::new(),
    };
    let (k, class, views, part) = (own.component, class(own), own.views, own.part);
    let seen = format!(
        "{views} view{}{}",
        if views == 1 { "" } else { "s" },
        if own.whole || views == 0 { "" } else { ", in part" }
    );
    Ok(format!(
        "<article id=\"part-{k}\" class=\"{class}\" data-words=\"{name} {value} {package}\">\
         <h2><a href=\"#box-{k}\">{name}</a></h2><p class=\"verdict\">{verdict}</p><div>{figures}</div>\
         <p>{value} {package}</p><p>{:.2}, {:.2} mm, {}°; {seen}</p></article>\n",
        part.x_mm, part.y_mm, part.degrees
    ))
}

fn details(record: &BoardRecord) -> String {
    let fiducials = record.fiducials.iter().map(|own| {
        [
            own.name.clone(),
            own.frame.clone(),
            format!("{:.2}, {:.2}", own.x_px, own.y_px),
            format!("{:.3}", own.residual_mm),
        ]
    });
    let placed = record
        .frames
        .iter()
        .map(|own| [own.name.clone(), own.matches.to_string(), format!("{:.3}", own.residual_mm)]);
    let skipped =
        record.skipped_frames.iter().map(|name| [name.clone(), "left out".into(), String::new()]);
    format!(
        "<details><summary>Registration: by {}, at {:.1} px/mm; the parts agree with the CAD data by {:.0}%</summary>\n{}\n{}</details>",
        record.method.name(),
        record.pixels_per_mm,
        100.0 * record.agreement,
        table(["Fiducial", "Frame", "Pixel", "Residual (mm)"], fiducials),
        table(["Frame", "Matches", "Residual (mm)"], placed.chain(skipped)),
    )
}
