//! The addresses that are answered, and who may ask.

use std::sync::Arc;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{Path, Query as Parameters, Request, State};
use axum::http::{HeaderValue, StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use flowtex::prelude::*;
use flowtex_scene::settings::Spelling;
use flowtex_scene::{Error, Result, parse};
use serde_json::Value;

use crate::describe;
use crate::settings::Query;
use crate::studio::{self, Part, Studio};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const PAGE: [(&str, &str, &str); 11] = [
    ("/", "text/html; charset=utf-8", include_str!("../page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("../page/style.css")),
    ("/main.js", SCRIPT, include_str!("../page/main.js")),
    ("/camera.js", SCRIPT, include_str!("../page/camera.js")),
    ("/elements.js", SCRIPT, include_str!("../page/elements.js")),
    ("/lines.js", SCRIPT, include_str!("../page/lines.js")),
    ("/readout.js", SCRIPT, include_str!("../page/readout.js")),
    ("/server.js", SCRIPT, include_str!("../page/server.js")),
    ("/gestures.js", SCRIPT, include_str!("../page/gestures.js")),
    ("/panel.js", SCRIPT, include_str!("../page/panel.js")),
    ("/tiles.js", SCRIPT, include_str!("../page/tiles.js")),
];

const HEADERS: [(&str, &str); 4] = [
    ("content-security-policy", "default-src 'self'; img-src data:; frame-ancestors 'none'"),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    // The next server on this port may hold other data.
    ("cache-control", "no-store"),
];

type Shared = State<Arc<Studio>>;

pub(crate) fn router(studio: Arc<Studio>) -> Router {
    let file = |router: Router<_>, (path, kind, text)| {
        router.route(path, get(move || async move { ([(header::CONTENT_TYPE, kind)], text) }))
    };
    PAGE.into_iter()
        .fold(Router::new(), file)
        .route("/tiles/{z}/{x}/{file}", get(tile))
        .route("/loops/{z}/{x}/{file}", get(tile))
        .route("/picture.png", get(picture))
        .route("/scene.json", get(scene))
        .route("/layer.json", get(layer))
        .route("/range.json", get(range))
        .route("/lines.json", get(lines))
        .route("/value.json", get(value))
        .fallback(async || {
            (StatusCode::NOT_FOUND, "there is no such page; tiles are at /tiles/{z}/{x}/{y}.png")
        })
        .layer(middleware::from_fn(guard))
        .with_state(studio)
}

/// Any port is good, since a tunnel may have its own.
fn is_local(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = name.map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|local| local.eq_ignore_ascii_case(name))
}

/// Another site could point its own name at 127.0.0.1, but cannot choose the Host that is sent.
async fn guard(request: Request, next: Next) -> Response {
    let host = request.headers().get(header::HOST).and_then(|host| host.to_str().ok());
    let mut response = match host.is_some_and(is_local) {
        true => next.run(request).await,
        false => (StatusCode::FORBIDDEN, "the Host must be 127.0.0.1 or localhost").into_response(),
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn answer(kind: &'static str, body: Result<impl IntoResponse>) -> Response {
    match body {
        Ok(body) => ([(header::CONTENT_TYPE, kind)], body).into_response(),
        Err(error) => {
            let status = match error {
                Error::Input(_) => StatusCode::UNPROCESSABLE_ENTITY,
                _ => StatusCode::BAD_REQUEST,
            };
            (status, error.spelled(Spelling::Query)).into_response()
        }
    }
}

fn encode(picture: &Picture) -> Result<Bytes> {
    let mut bytes = Vec::new();
    flowtex::io::write_png(&mut bytes, picture, &[]).map_err(Error::input)?;
    Ok(bytes.into_boxed_slice().into())
}

fn take(query: &mut Query, name: &str) -> Result<String> {
    query.remove(name).ok_or_else(|| Error::Usage(format!("give the parameter {name}")))
}

async fn tile(
    State(studio): Shared,
    Path([z, x, file]): Path<[String; 3]>,
    Parameters(query): Parameters<Query>,
    uri: Uri,
) -> Response {
    let key = uri.to_string();
    if let Some(tile) = studio.tiles.get(&key) {
        return answer("image/png", Ok(tile));
    }
    let drawn = studio.run(move |studio, schedule| {
        let y =
            file.strip_suffix(".png").ok_or_else(|| Error::usage("a tile's name ends in .png"))?;
        let layer = studio.layer(&query)?;
        let address = layer.address([&z, &x, y])?;
        studio.tiles.get_or_make(key, || match uri.path().starts_with("/loops") {
            true => encode(&layer.frames(address, schedule)?),
            false => encode(&layer.tile(address, schedule)?),
        })
    });
    answer("image/png", drawn.await)
}

async fn picture(State(studio): Shared, Parameters(mut query): Parameters<Query>) -> Response {
    let drawn = studio.run(move |studio, schedule| {
        let part = match query.remove("area") {
            Some(area) => Part::Area(area),
            None => Part::Window(take(&mut query, "window")?),
        };
        let size = take(&mut query, "size")?;
        let mut lines = Vec::new();
        for kind in ["coastlines", "graticule"] {
            match query.remove(kind).as_deref() {
                Some("true") => lines.push(kind),
                Some("false") | None => {}
                Some(_) => return Err(Error::Usage(format!("{kind} must be true or false"))),
            }
        }
        encode(&studio::picture(&*studio.layer(&query)?, &part, &size, &lines, schedule)?)
    });
    answer("image/png", drawn.await)
}

async fn json(
    studio: Arc<Studio>,
    facts: impl FnOnce(&Studio) -> Result<Value> + Send + 'static,
) -> Response {
    answer("application/json", studio.run(|studio, _| Ok(facts(studio)?.to_string())).await)
}

async fn scene(State(studio): Shared, Parameters(query): Parameters<Query>) -> Response {
    json(studio, move |studio| {
        let layer = studio.layer(&query)?;
        Ok(describe::scene(&layer, &*studio.variables(&layer)?))
    })
    .await
}

async fn layer(State(studio): Shared, Parameters(query): Parameters<Query>) -> Response {
    json(studio, move |studio| Ok(describe::layer(&*studio.layer(&query)?))).await
}

async fn range(State(studio): Shared, Parameters(mut query): Parameters<Query>) -> Response {
    json(studio, move |studio| {
        let area = take(&mut query, "area")?;
        let layer = studio.layer(&query)?;
        describe::range(&layer, &layer.view_of(&area, "256x256")?)
    })
    .await
}

async fn lines(State(studio): Shared, Parameters(mut query): Parameters<Query>) -> Response {
    json(studio, move |studio| {
        let (area, size) = (take(&mut query, "area")?, take(&mut query, "size")?);
        let layer = studio.layer(&query)?;
        let view = layer.view_of(&area, &size)?;
        studio::check_size(&view)?;
        describe::lines(&layer, &view)
    })
    .await
}

async fn value(State(studio): Shared, Parameters(mut query): Parameters<Query>) -> Response {
    json(studio, move |studio| {
        let point = parse::numbers(&take(&mut query, "at")?)
            .map_err(|cure| Error::Usage(format!("at: {cure}")))?;
        Ok(describe::value(&*studio.layer(&query)?, point))
    })
    .await
}
