use std::fmt::Write;

use clap::Args;
use flowtex::prelude::*;
use flowtex_scene::{Frame, Input, Result, Source};
use serde_json::{Value, json};

use crate::run::{plain, print};

/// Say what is in the files, what would be drawn, and every assumption made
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
        let facts = match input {
            Ok(input) => {
                let field = field(&input, &self.frame.view(&input)?);
                json!({ "files": files, "field": field, "notes": input.notes() })
            }
            Err(problem) => {
                json!({ "files": files, "field": null, "notes": [], "problem": problem.to_string() })
            }
        };
        if self.json {
            print(format_args!("{facts:#}"))
        } else {
            print(in_words(&facts).trim_end())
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

fn field(input: &Input, view: &View) -> Value {
    let (field, reading, window) = (input.field(), input.reading(), view.window());
    let speeds = flowtex::field::quantiles(&Speed::of(&field), &view.survey(), [0.0, 0.5, 1.0]);
    json!({
        "variables": input.name(),
        "units": reading.map_or("", |reading| reading.units()),
        "grid": reading.map_or("the whole plane", |reading| reading.grid()),
        "axes": reading.map_or(["x", "y"], |reading| reading.axes()),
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
        if !speed.is_null() {
            let [min, max] = ["min", "max"].map(|end| word(&speed[end]));
            line(format!("Speed:   about {min} to {max} {}", word(&field["units"])));
        }
        line(format!("Picture: {} × {} pixels", field["size"][0], field["size"][1]));
    }
    items(&facts["notes"]).iter().for_each(|note| line(format!("Note:    {}", word(note))));
    text
}
