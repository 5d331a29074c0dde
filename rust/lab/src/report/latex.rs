//! Tables for pdflatex with only graphicx and booktabs.

use std::collections::HashSet;

use askama::Template;

use super::phrases;
use super::tables::{self, Column, GAP, Table};
use crate::analysis::results::Results;
use crate::analysis::verdict;
use crate::text;

/// Characters that fit the width of a thesis's page, and rows that fit its height.
const LINE: usize = 76;
const PAGE: usize = 40;
/// A longer label is broken into lines.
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
    caption: String,
    reduced: bool,
    parts: &'a [Part],
}

/// As much of a table as fits a page. All its cells are LaTeX.
struct Part {
    alignment: String,
    heading: Vec<String>,
    rows: Vec<Vec<String>>,
}

pub fn files(results: &Results) -> askama::Result<Vec<File>> {
    let (mut files, mut used) = (Vec::new(), HashSet::new());
    let judgements = verdict::judge(results);
    for (index, study) in results.studies.iter().enumerate() {
        let metrics = tables::shown_metrics(study);
        let mut all = vec![
            (
                "means".to_owned(),
                "Means".to_owned(),
                tables::means(study, &metrics),
            ),
            (
                "differences".to_owned(),
                "Paired differences, bold where the interval leaves out 0".to_owned(),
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
            let tex = Tex {
                caption: format!("{title}; {}", phrases::runs(study.study.runs)),
                reduced: results.campaign.experiment.reduced,
                parts: &parts(table),
            };
            let name = text::unused_name(
                &text::slug(&format!("{} {topic}", study.study.name)),
                &mut used,
            );
            files.push(File {
                name: name + ".tex",
                study: index,
                text: tex.render()? + "\n",
            });
        }
    }
    Ok(files)
}

fn parts(table: &Table) -> Vec<Part> {
    let widths: Vec<_> = (0..table.columns.len())
        .map(|column| table.width(column))
        .collect();
    let labels: usize = widths[..table.labels]
        .iter()
        .map(|&width| GAP + width.min(LONGEST_LABEL))
        .sum();
    let is_broken = |column: usize| column < table.labels && widths[column] > LONGEST_LABEL;
    let side = |column: usize| if column < table.labels { 'l' } else { 'r' };
    let cell = |entry: &tables::Entry, column: usize| {
        let mut cell = escaped(&entry.text);
        if column >= table.labels {
            cell = cell.replace("{-}", "$-$");
        }
        if entry.strong {
            cell = format!(r"\textbf{{\boldmath {cell}}}");
        }
        if is_broken(column) {
            cell = format!(r"\parbox[t]{{11em}}{{\raggedright {cell}\strut}}");
        }
        cell
    };
    let lines = widths[..table.labels]
        .iter()
        .map(|width| width.div_ceil(LONGEST_LABEL))
        .fold(1, usize::max);
    let mut parts = Vec::new();
    for group in table.groups(LINE.saturating_sub(labels).max(LINE / 2)) {
        let columns: Vec<_> = (0..table.labels).chain(group).collect();
        for rows in table.rows.chunks(PAGE.div_ceil(lines)) {
            parts.push(Part {
                alignment: columns.iter().copied().map(side).collect(),
                heading: columns
                    .iter()
                    .map(|&at| heading(&table.columns[at], side(at), widths[at]))
                    .collect(),
                rows: rows
                    .iter()
                    .map(|row| columns.iter().map(|&at| cell(&row[at], at)).collect())
                    .collect(),
            });
        }
    }
    parts
}

fn heading(column: &Column, side: char, width: usize) -> String {
    let unit = if column.unit.is_empty() {
        String::new()
    } else {
        format!("({})", column.unit)
    };
    let lines = [&column.title, &unit]
        .map(|words| text::wrap(words, |line| line.chars().count() <= width + 2))
        .concat();
    let lines: Vec<_> = lines.iter().map(|line| escaped(line)).collect();
    format!(
        r"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{}\end{{tabular}}",
        lines.join(r"\\")
    )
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
