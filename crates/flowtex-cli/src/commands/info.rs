use std::fmt::Write;

use clap::Args;
use flowtex::prelude::*;
use flowtex_scene::settings::Spelling;
use flowtex_scene::{Error, Findings, Frame, Input, Result, Source, in_backticks};
use serde_json::{Value, json};

use crate::run::{plain, print, say_findings};

/// Say what is in the files, what would be drawn, and the evidence for each decision
#[derive(Args)]
#[command(after_help = "Examples:
  flowtex info wind.nc
  flowtex info flow.vtu --vectors Velocity --slice z=0.5 --json")]
pub(crate) struct Info {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    frame: Frame,
}

impl Info {
    pub(crate) fn run(self) -> Result<()> {
        let dataset = self.source.open()?;
        let files: Vec<Value> =
            dataset.iter().flat_map(|dataset| dataset.files()).map(file).collect();
        // A file with no clear field is just what this command is for, so that is not an error.
        let input = match dataset {
            Some(dataset) => Input::read(dataset, &self.source.selection()),
            None => Ok(self.source.read()?),
        };
        let mut findings = Findings::default();
        findings.warnings = input.as_ref().map(Input::warnings).unwrap_or_default();
        let facts = match input {
            Ok(input) => {
                let input = self.frame.place(&input)?;
                let field = field(&input, &self.frame.view(&input)?);
                let answers =
                    input.reading().map_or(&[][..], |reading| reading.interpretation().answers());
                let spelled = |sentences: Vec<String>| -> Vec<String> {
                    sentences.iter().map(|sentence| Spelling::Flag.apply(sentence)).collect()
                };
                json!({
                    "files": files,
                    "field": field,
                    "answers": answers.iter().map(answer).collect::<Vec<_>>(),
                    "notes": spelled(input.notes()),
                    "warnings": spelled(input.warnings()),
                })
            }
            Err(problem) => {
                json!({
                    "files": files,
                    "field": null,
                    "answers": [],
                    "notes": [],
                    "warnings": [],
                    "problem": problem.spelled(Spelling::Flag),
                })
            }
        };
        if self.json {
            print(format_args!("{facts:#}"))?;
        } else {
            print(in_words(&facts).trim_end())?;
        }
        say_findings(&findings);
        // A script that asks for strictness learns of a warning from the exit status.
        match facts["problem"].as_str().filter(|_| self.source.strict) {
            Some(problem) => Err(Error::input(problem)),
            None => Ok(()),
        }
    }
}

fn file(file: &flowtex::io::File) -> Value {
    let variable = |variable: &flowtex::io::Variable| {
        let dimensions: Vec<&str> = variable.dimensions().iter().map(|d| d.name()).collect();
        json!({
            "name": variable.name(),
            "dimensions": dimensions,
            "shape": variable.shape(),
            "units": variable.units(),
        })
    };
    let variables: Vec<Value> = file.variables().iter().map(variable).collect();
    json!({ "path": file.path().to_string_lossy(), "format": file.format(), "variables": variables })
}

fn answer(answer: &flowtex::io::Answer) -> Value {
    json!({
        "question": answer.question().name(),
        "answer": answer.value(),
        "evidence": answer.evidence().name(),
        "reason": answer.reason(),
        "advice": answer.advice().map(|advice| Spelling::Flag.apply(&in_backticks(advice))),
        "warning": answer.is_warning(),
    })
}

fn field(input: &Input, view: &View) -> Value {
    let (field, reading, window) = (input.field(), input.reading(), view.window());
    let speeds = flowtex::field::quantiles(&Speed::of(&field), &view.survey(), [0.0, 0.5, 1.0]);
    json!({
        "variables": input.name(),
        "units": reading.map_or("", |reading| reading.units()),
        "grid": reading.map_or("the whole plane", |reading| reading.grid()),
        "axes": reading.map_or(["x", "y"], |reading| reading.axes()),
        "time": reading.and_then(|reading| reading.interpretation().time()),
        "level": reading.and_then(|reading| reading.interpretation().level()),
        "window": [window.min()[0], window.max()[0], window.min()[1], window.max()[1]],
        "size": [view.width(), view.height()],
        "geographic": field.domain().is_geographic(),
        "periodic": field.domain().periods().map(|period| period.is_some()),
        "y_down": view.is_y_down(),
        "signed": field.is_signed(),
        "speed": speeds.map(|[min, median, max]| json!({ "min": min, "median": median, "max": max })),
    })
}

fn word(value: &Value) -> String {
    match value {
        Value::String(text) => plain(text),
        Value::Number(number) if number.is_f64() => {
            (number.as_f64().unwrap_or(0.0) as f32).to_string()
        }
        other => other.to_string(),
    }
}

/// A number to three digits.
fn roughly(number: f64) -> String {
    let scientific = format!("{number:.2e}");
    let is_plain = number == 0.0 || (1e-4..1e6).contains(&number.abs());
    scientific
        .parse::<f64>()
        .ok()
        .filter(|_| is_plain)
        .map_or(scientific, |rounded| rounded.to_string())
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn in_words(facts: &Value) -> String {
    let mut text = String::new();
    let mut line =
        |line: String| writeln!(text, "{}", line.trim_end()).expect("a string takes any text");
    for file in items(&facts["files"]) {
        line(format!("{}: {}", word(&file["path"]), word(&file["format"])));
        let variables = items(&file["variables"]);
        let width = variables.iter().map(|v| word(&v["name"]).chars().count()).max().unwrap_or(0);
        for variable in variables {
            let sizes = items(&variable["dimensions"]).iter().zip(items(&variable["shape"]));
            let sizes: Vec<_> = sizes.map(|(name, len)| format!("{}={len}", word(name))).collect();
            let (name, units) = (word(&variable["name"]), word(&variable["units"]));
            line(format!("  {name:width$}  ({})  {units}", sizes.join(", ")));
        }
        line(String::new());
    }
    let field = &facts["field"];
    if field.is_null() {
        line(format!("Nothing would be drawn: {}", word(&facts["problem"])));
    } else {
        let (axes, window, speed) = (&field["axes"], &field["window"], &field["speed"]);
        let sign = if field["signed"] == true { "" } else { ", without a sign" };
        line(format!("Field:   {} on {}{sign}", word(&field["variables"]), word(&field["grid"])));
        for (axis, name) in ["Across:", "Up:"].into_iter().enumerate() {
            let name = if axis == 1 && field["y_down"] == true { "Down:" } else { name };
            let [from, to] = [0, 1].map(|end| word(&window[2 * axis + end]));
            line(format!("{name:8} {} from {from} to {to}", word(&axes[axis])));
        }
        for (name, value) in [("Time:", &field["time"]), ("Level:", &field["level"])] {
            if !value.is_null() {
                line(format!("{name:8} {}", word(value)));
            }
        }
        if !speed.is_null() {
            let [min, max] = ["min", "max"].map(|end| roughly(speed[end].as_f64().unwrap_or(0.0)));
            line(format!("Speed:   about {min} to {max} {}", word(&field["units"])));
        }
        line(format!("Picture: {} × {} pixels", field["size"][0], field["size"][1]));
    }
    let mut question = String::new();
    for answer in items(&facts["answers"]) {
        let own = word(&answer["question"]);
        if own != question {
            line(format!("\n{}{}", own[..1].to_uppercase(), &own[1..]));
            question = own;
        }
        let mark = if answer["warning"] == true { "!" } else { " " };
        let mut sentence = word(&answer["answer"]);
        for (joint, part) in [(", because ", &answer["reason"]), ("; ", &answer["advice"])] {
            if part.as_str().is_some_and(|part| !part.is_empty()) {
                sentence += &format!("{joint}{}", word(part));
            }
        }
        line(format!("{mark} {:9} {sentence}", word(&answer["evidence"])));
    }
    text
}
