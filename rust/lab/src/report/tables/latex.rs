//! Tables for pdflatex with only graphicx and booktabs.

use std::collections::HashSet;

use askama::Template;

use super::parameters::Parameters;
use crate::analysis::results::Results;
use crate::analysis::verdict;
use crate::report::prose::{labels, numbers};
use crate::report::tables::{self, Column, GAP, Table};
use crate::text;

/// Characters that fit the width of a thesis's page.
const LINE: usize = 76;
/// Lines that fit its height in type of 12 pt, with room for a caption. A float cannot be broken.
const PAGE: usize = 34;
/// A longer label is broken into lines, unless the table has no columns of numbers.
const LONGEST_LABEL: usize = 24;

const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];
/// Pairs of a character and its command in mathematics.
const SYMBOLS: &str = r"Γ\Gamma Δ\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega µ\mu ±\pm −- ×\times ·\cdot ≤\leq ≥\geq ≠\neq ≈\approx ∞\infty →\rightarrow °^\circ ¹^1 ²^2 ³^3 ₀_0 ₁_1 ₂_2 ₃_3 << >> || \\backslash {\{ }\} ~\sim";
/// Latin letters that LaTeX's default fonts lack, and that T1 has; and those that both lack.
const ONLY_IN_T1: &str = "ÐðÞþĄąĐđĘęĮįŊŋŲų«»„‚‹›";
const IN_NEITHER: &str = "ĦħĸĿŀŉŦŧſ";

pub struct File {
    pub name: String,
    pub study: usize,
    pub text: String,
}

#[derive(Template)]
#[template(path = "table.tex", escape = "none")]
struct Tex<'a> {
    caption: &'a str,
    parts: &'a [Part],
    /// The notes below the table, already escaped.
    notes: Vec<String>,
}

/// As many columns and rows of a table as fit a page. Its cells are LaTeX.
struct Part {
    alignment: String,
    heading: Vec<String>,
    rows: Vec<Vec<String>>,
    /// Its height, with its rules.
    lines: usize,
}

pub fn files(results: &Results) -> askama::Result<Vec<File>> {
    let (mut files, mut used) = (Vec::new(), HashSet::new());
    let judgements = verdict::judge(results);
    for (index, study) in results.studies.iter().enumerate() {
        let metrics = tables::shown_metrics(study);
        let mut all = vec![
            (
                "parameters".to_owned(),
                "Parameters".to_owned(),
                Parameters::of(study).main,
            ),
            (
                "means".to_owned(),
                "Means".to_owned(),
                tables::means(study, &metrics),
            ),
            (
                "differences".to_owned(),
                tables::DIFFERENCES.to_owned(),
                tables::differences(study, &metrics),
            ),
            (
                "losses".to_owned(),
                "Losses by cause".to_owned(),
                tables::losses(study),
            ),
            (
                "verdicts".to_owned(),
                "Claims, with verdicts after Holm's correction".to_owned(),
                tables::verdicts(study, &judgements[index]),
            ),
        ];
        let by_point = metrics.iter().filter(|_| study.points().count() > 1);
        all.extend(by_point.map(|&metric| {
            (
                metric.name(),
                metric.label(),
                tables::one_metric(study, metric),
            )
        }));
        for (topic, title, table) in all.iter().filter(|(.., table)| !table.rows.is_empty()) {
            let caption = format!("{title}; {}", numbers::runs(study.study.runs));
            let stem = text::slug(&format!("{} {topic}", study.study.name));
            let pages = pages(table, results.campaign.experiment.reduced);
            let names: Vec<_> = (1..=pages.len())
                .map(|page| match page {
                    1 => text::unused_name(&stem, &mut used),
                    _ => text::unused_name(&format!("{stem}-part-{page}"), &mut used),
                })
                .collect();
            for (page, (parts, mut notes)) in pages.into_iter().enumerate() {
                if names.len() > 1 {
                    let (number, all) = (page + 1, names.len());
                    notes.push(format!("Part {number} of {all}."));
                }
                let next = names
                    .get(page + 1)
                    .map(|next| format!("; continued in {next}.tex"));
                let tex = Tex {
                    caption: &(caption.clone() + &next.unwrap_or_default()),
                    parts: &parts,
                    notes,
                };
                files.push(File {
                    name: format!("{}.tex", names[page]),
                    study: index,
                    text: tex.render()? + "\n",
                });
            }
        }
    }
    Ok(files)
}

/// The parts and the notes of each file.
fn pages(table: &Table, is_reduced: bool) -> Vec<(Vec<Part>, Vec<String>)> {
    let reduced = is_reduced.then(|| "Reduced: not the full experiment.".to_owned());
    let notes = table
        .notes
        .iter()
        .map(|(mark, note)| (escaped(mark), escaped(note)));
    let room = PAGE.saturating_sub(notes.len() + 1).max(PAGE / 2);
    let mut pages: Vec<Vec<Part>> = Vec::new();
    for part in parts(table, room) {
        let used = |page: &[Part]| page.iter().map(|part| part.lines).sum::<usize>();
        match pages.last_mut() {
            Some(page) if used(page) + part.lines <= room => page.push(part),
            _ => pages.push(vec![part]),
        }
    }
    let with_notes = |page: Vec<Part>| {
        let cells = || page.iter().flat_map(|part| &part.rows).flatten();
        let needed = notes
            .clone()
            .filter(|(mark, _)| cells().any(|cell| cell.contains(mark)));
        let notes = needed.map(|(mark, note)| format!("{mark} {note}"));
        let notes = notes.chain(reduced.clone()).collect();
        (page, notes)
    };
    pages.into_iter().map(with_notes).collect()
}

/// Splits a table into parts of at most `room` lines, unless a single row has more.
fn parts(table: &Table, room: usize) -> Vec<Part> {
    let longest = match table.columns.len() == table.labels {
        true => 2 * LONGEST_LABEL,
        false => LONGEST_LABEL,
    };
    let side = |column: usize| if column < table.labels { 'l' } else { 'r' };
    let widths: Vec<_> = (0..table.columns.len())
        .map(|column| match side(column) {
            'l' => table.width(column).min(longest),
            _ => table.width(column),
        })
        .collect();
    let labels: usize = widths[..table.labels].iter().map(|width| GAP + width).sum();
    let within =
        |words: &str, width: usize| text::wrap(words, |line| line.chars().count() <= width);
    let cell = |entry: &tables::Entry, at: usize| {
        let lines = within(&entry.text, widths[at]);
        let mut cell = stacked(&lines, 't', side(at));
        if at >= table.labels {
            cell = cell.replace("{-}", "$-$");
        }
        if entry.strong {
            cell = format!(r"\textbf{{\boldmath {cell}}}");
        }
        (cell, lines.len())
    };
    let heading = |at: usize| {
        let Column { title, unit } = &table.columns[at];
        let unit = labels::with_unit("", unit);
        let lines = [title, &unit]
            .map(|words| within(words, widths[at] + 2))
            .concat();
        (stacked(&lines, 'b', side(at)), lines.len())
    };
    let mut groups = table.groups(LINE.saturating_sub(labels).max(LINE / 2));
    groups.resize(groups.len().max(1), Vec::new());
    let mut parts = Vec::new();
    for group in groups {
        let columns: Vec<_> = (0..table.labels).chain(group).collect();
        let across = |one: &dyn Fn(usize) -> (String, usize)| {
            let (cells, lines): (Vec<_>, Vec<_>) = columns.iter().map(|&at| one(at)).unzip();
            (cells, lines.into_iter().fold(1, usize::max))
        };
        let (heading, lines) = across(&heading);
        let empty = || Part {
            alignment: columns.iter().copied().map(side).collect(),
            heading: heading.clone(),
            rows: Vec::new(),
            lines: lines + 2,
        };
        let mut part = empty();
        for row in &table.rows {
            let (cells, lines) = across(&|at| cell(&row[at], at));
            if !part.rows.is_empty() && part.lines + lines > room {
                parts.push(std::mem::replace(&mut part, empty()));
            }
            part.rows.push(cells);
            part.lines += lines;
        }
        parts.push(part);
    }
    parts
}

/// The lab breaks the lines itself, so that it knows how many there are.
fn stacked(lines: &[String], anchor: char, side: char) -> String {
    let lines: Vec<_> = lines.iter().map(|line| escaped(line)).collect();
    match &lines[..] {
        [] | [_] => lines.concat(),
        _ => format!(
            r"\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}{}\end{{tabular}}",
            lines.join(r"\\")
        ),
    }
}

/// Text that prints as itself. A letter that the document cannot set prints as its code.
fn escaped(words: &str) -> String {
    let one = |character: char| {
        let code = format!("[U+{:04X}]", u32::from(character));
        let symbol = SYMBOLS
            .split(' ')
            .find_map(|pair| pair.strip_prefix(character));
        match character {
            _ if symbol.is_some() => format!("${}$", symbol.unwrap_or_default()),
            'α'..='ω' => format!("$\\{}$", GREEK[character as usize - 'α' as usize]),
            '&' | '%' | '#' => format!("\\{character}"),
            '_' | '^' | '"' | '`' => format!(r"{{\ttfamily\char{}}}", u32::from(character)),
            '$' => r"{\char36}".to_owned(),
            // Braces stop ligatures, and stop `\\` from taking an argument.
            '-' | '[' | '*' | '\'' => format!("{{{character}}}"),
            _ if ONLY_IN_T1.contains(character) => format!(
                r"{{\ifcsname\encodingdefault\string\DH\endcsname {character}\else{code}\fi}}"
            ),
            ' '..='~' | 'À'..='ž' | '–' | '—' | '‘' | '’' | '“' | '”' | '…'
                if !IN_NEITHER.contains(character) && character != '÷' =>
            {
                character.to_string()
            }
            'Ѐ'..='ӿ' => format!(
                r"{{\ifcsname\encodingdefault\string\CYRA\endcsname {character}\else{code}\fi}}"
            ),
            _ => format!("{{{code}}}"),
        }
    };
    text::one_line(words).chars().map(one).collect()
}
