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

use crate::describe;
use crate::settings::Query;
use crate::studio::{self, Studio};

const SCRIPT: &str = "text/javascript; charset=utf-8";
const PAGE: [(&str, &str, &str); 7] = [
    ("/", "text/html; charset=utf-8", include_str!("../page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("../page/style.css")),
    ("/main.js", SCRIPT, include_str!("../page/main.js")),
    ("/camera.js", SCRIPT, include_str!("../page/camera.js")),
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
        let (window, size) = (take(&mut query, "window")?, take(&mut query, "size")?);
        encode(&studio::picture(&*studio.layer(&query)?, &window, &size, schedule)?)
    });
    answer("image/png", drawn.await)
}

async fn scene(State(studio): Shared, Parameters(query): Parameters<Query>) -> Response {
    let facts = studio.run(move |studio, _| {
        Ok(describe::scene(&*studio.layer(&query)?, studio.dataset.as_deref()))
    });
    answer("application/json", facts.await.map(|facts| facts.to_string()))
}

async fn value(State(studio): Shared, Parameters(mut query): Parameters<Query>) -> Response {
    let facts = studio.run(move |studio, _| {
        let point = parse::numbers(&take(&mut query, "at")?)
            .map_err(|cure| Error::Usage(format!("at: {cure}")))?;
        Ok(describe::value(&*studio.layer(&query)?, point))
    });
    answer("application/json", facts.await.map(|facts| facts.to_string()))
}
