//! The viewer's routes. The page has its own tests, in a browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::*;

pub(crate) struct Server {
    desk: Desk,
    process: Child,
    port: u16,
}

impl Server {
    pub(crate) fn start(options: &str) -> Self {
        let desk = Desk::with_vortex();
        flowtex_testkit::practice::write(desk.0.path()).unwrap();
        Self::on(desk, options)
    }

    fn on(desk: Desk, options: &str) -> Self {
        let mut command = desk.command(&format!("view {options} --port 0"));
        let mut process = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut lines =
            BufReader::new(process.stderr.as_mut().unwrap()).lines().map(Result::unwrap);
        let port = lines.find_map(|line| {
            line.strip_prefix("serving http://127.0.0.1:")?.split('/').next()?.parse().ok()
        });
        Self { desk, process, port: port.unwrap() }
    }

    fn ask(&self, host: &str, path: &str) -> TcpStream {
        let mut stream = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        write!(stream, "GET {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
        stream
    }

    fn get_as(&self, host: &str, path: &str) -> (u16, Vec<u8>) {
        let mut answer = Vec::new();
        self.ask(host, path).read_to_end(&mut answer).unwrap();
        let body =
            answer.split_off(answer.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4);
        (str::from_utf8(&answer[9..12]).unwrap().parse().unwrap(), body)
    }

    #[track_caller]
    fn get(&self, path: &str) -> Vec<u8> {
        let (status, body) = self.get_as("localhost", path);
        assert_eq!(status, 200, "{path}: {}", String::from_utf8_lossy(&body));
        body
    }

    fn json(&self, path: &str) -> serde_json::Value {
        serde_json::from_slice(&self.get(path)).unwrap()
    }

    /// Rows of red, green and blue.
    fn pixels(&self, path: &str) -> Vec<Vec<u8>> {
        std::fs::write(self.desk.path("served.png"), self.get(path)).unwrap();
        rows(&self.desk, "served.png")
    }
}

fn rows(desk: &Desk, name: &str) -> Vec<Vec<u8>> {
    let (info, bytes) = desk.png(name);
    let size = info.color_type.samples();
    let row = |row: &[u8]| row.chunks(size).flat_map(|pixel| &pixel[..3]).copied().collect();
    bytes.chunks(info.width as usize * size).map(row).collect()
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).unwrap();
    }
}

#[test]
fn tiles_and_saved_views_are_what_the_shown_command_draws() {
    for options in
        ["wind.nc --select time=2", "u.npy v.npy --y-down --relief 0.5", "--example dipole"]
    {
        let server = Server::start(options);
        let query = "length=25&colormap=magma";
        let scene = server.json(&format!("/scene.json?{query}"));
        let square: Vec<_> =
            scene["square"].as_array().unwrap().iter().map(|c| c.to_string()).collect();
        let command = scene["command"].as_str().unwrap().strip_prefix("flowtex ").unwrap();
        server
            .desk
            .run(&format!("{command} --window {} --size 512x512 -o whole.png", square.join(",")));
        let whole = rows(&server.desk, "whole.png");
        assert!(
            whole
                == server.pixels(&format!(
                    "/picture.png?{query}&window={}&size=512x512",
                    square.join(",")
                ))
        );
        for (x, y) in [(0, 0), (1, 0), (0, 1)] {
            let part = whole[256 * y..][..256].iter().map(|row| &row[3 * 256 * x..][..3 * 256]);
            assert!(
                part.eq(&server.pixels(&format!("/tiles/1/{x}/{y}.png?{query}"))),
                "{options}: {x} {y}"
            );
        }
    }
}

#[test]
fn the_deepest_tiles_have_streaks_along_the_flow() {
    let server = Server::start("--formula 2+y,1 --window -1,1,-1,1 --color none");
    for level in [20, 23] {
        let rows = server.pixels(&format!("/tiles/{level}/{0}/{0}.png", 1 << (level - 1)));
        let grey = Array2::from_shape_fn((256, 256), |(row, column)| {
            f32::from(rows[255 - row][3 * column])
        });
        assert!(flowtex_testkit::direction_error(grey.view(), |_, _| [2.0, 1.0]) < 2.0);
        assert!(flowtex_testkit::deviation(&grey) > 40.0);
    }
    let frames = server.pixels("/loops/20/5/7.png");
    assert!(frames.len() == 12 * 256 && frames[..256] != frames[256..512]);
}

#[test]
fn requests_choose_the_field_and_the_time() {
    let server = Server::start("wind.nc --select time=2,level=0");
    let scene = server.json("/scene.json");
    assert_eq!((&scene["time"], scene["times"].as_array().unwrap().len()), (&2.into(), 4));
    for (query, time) in [("", 2.0), ("&time=0", 0.0), ("&time=3&field=0", 3.0)] {
        let value = server.json(&format!("/value.json?at=0,-86.25&color=T{query}"));
        assert!(
            (value["u"].as_f64().unwrap() - 0.5 + f64::sin(0.3 * time)).abs() < 1e-6,
            "{value}"
        );
        assert_eq!(value["color"], 220.0);
    }
    assert!(server.json("/value.json?at=0,100")["u"].is_null());
    let server = Server::start("part.vtk");
    assert_eq!(server.json("/scene.json?field=1&color=sign")["name"], "Stress");
}

#[test]
fn the_steps_of_a_list_are_served_but_not_its_files() {
    let server = Server::on(Desk::with_series(), "steps.pvd");
    assert_eq!(server.json("/scene.json")["times"].as_array().unwrap().len(), 2);
    for (step, speed) in [(0, 0.5), (1, 2.0)] {
        assert_eq!(server.json(&format!("/value.json?at=1,1&time={step}"))["u"], speed);
        assert_eq!(server.pixels(&format!("/tiles/0/0/0.png?time={step}")).len(), 256);
    }
    assert_eq!(server.get_as("localhost", "/late.vti").0, 404);
}

#[test]
fn every_step_has_the_colour_range_of_the_first() {
    let server = Server::start("wind.nc");
    let [first, later] = ["", "?time=3"].map(|query| server.json(&format!("/scene.json{query}")));
    assert_eq!((&first["time"], &later["time"]), (&0.into(), &3.into()));
    assert_eq!(first["key"]["range"], later["key"]["range"]);
    let own = server.json("/range.json?time=3&area=0,360,-90,90");
    assert_ne!(own["range"], later["key"]["range"]);
}

#[test]
fn a_bad_request_gets_its_reason() {
    let server = Server::start("wind.nc");
    let cases = [
        ("/tiles/24/0/0.png", "from 0 to 23"),
        ("/tiles/2/4/0.png", "x is \"4\""),
        ("/tiles/2/0/-1.png", "y is \"-1\""),
        ("/tiles/0/0/0.jpg", "ends in .png"),
        ("/tiles/0/0/0.png?length=0", "above 0"),
        ("/tiles/0/0/0.png?length=nan", "finite"),
        ("/tiles/0/0/0.png?length=1e6", "at most 400"),
        ("/tiles/0/0/0.png?length=+2000", "at most 400"),
        ("/tiles/0/0/0.png?length=2000%0A", "at most 400"),
        ("/tiles/0/0/0.png?select=time=9", "time"),
        ("/tiles/0/0/0.png?projection=flat", "mercator"),
        ("/lines.json?area=0,9,0,9&size=99999", "over the limit"),
        ("/range.json?area=0,9,0,9&color=none", "no range"),
        ("/tiles/0/0/0.png?time=4", "from 0 to 3"),
        ("/tiles/0/0/0.png?field=9", "from 0 to 0"),
        ("/tiles/0/0/0.png?method=none", "lic, exact"),
        ("/tiles/0/0/0.png?texture=u.npy", "unknown parameter"),
        ("/tiles/0/0/0.png?color=u.npy", "choose from"),
        ("/loops/0/0/0.png?method=spot", "a loop needs"),
        ("/picture.png?window=0,9,0,9&size=99999", "over the limit"),
        ("/value.json?at=1", "2 finite numbers"),
        ("/wind.nc", "no such page"),
    ];
    for (path, reason) in cases {
        let (status, body) = server.get_as("127.0.0.1:1", path);
        let body = String::from_utf8(body).unwrap();
        assert!((400..500).contains(&status) && body.contains(reason), "{path}: {status} {body}");
    }
    for host in ["example.test", "localhost.example.test:80", "127.0.0.1:80@example.test"] {
        assert_eq!(server.get_as(host, "/scene.json").0, 403);
    }
    server.desk.refuses(
        &format!("view --example dipole --port {}", server.port),
        1,
        "it is in use",
    );
    server.desk.refuses("view --example dipole --equalize global", 2, "does not apply to tiles");
}

#[test]
fn abandoned_work_is_dropped() {
    let server = Server::start("--example dipole --threads 1");
    // These would keep the one thread busy for hours, and the last request would never be answered.
    let slow = "/picture.png?window=-1,1,-1,1&size=5000&method=exact";
    let abandoned: Vec<_> = (0..30).map(|_| server.ask("localhost", slow)).collect();
    server.get("/style.css");
    drop(abandoned);
    let mut stream = server.ask("localhost", "/tiles/0/0/0.png");
    stream.set_read_timeout(Some(std::time::Duration::from_secs(200))).unwrap();
    let mut status = [0; 12];
    stream.read_exact(&mut status).unwrap();
    assert_eq!(&status, b"HTTP/1.1 200");
}
