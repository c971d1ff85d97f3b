//! Keeps other sites out: a page elsewhere can make a browser send requests to this machine.

use std::net::IpAddr;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use crate::Problem;

const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

pub async fn check(State(bound): State<IpAddr>, request: Request, next: Next) -> Response {
    let mut response = match refusal(&request, bound) {
        Some(why) => Problem::new(why).status(StatusCode::FORBIDDEN).into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn refusal(request: &Request, bound: IpAddr) -> Option<&'static str> {
    let text = |name: &str| request.headers().get(name).map(|own| own.to_str().unwrap_or(""));
    let Some(host) = text(header::HOST.as_str()).filter(|host| is_own(host, bound)) else {
        return Some("the viewer answers only to localhost and to its address in numbers");
    };
    let is_link = request.method() == Method::GET && request.uri().path() == "/";
    let is_foreign = text(header::ORIGIN.as_str())
        .is_some_and(|origin| origin.strip_prefix("http://") != Some(host))
        || text("sec-fetch-site")
            .is_some_and(|site| !is_link && !["same-origin", "none"].contains(&site));
    is_foreign.then_some("the viewer answers only its own page")
}

/// Whoever owns a name can point it here, but a number is nobody's. Any port will do, so that
/// a tunnel works.
fn is_own(host: &str, bound: IpAddr) -> bool {
    let Ok(authority) = host.parse::<Authority>() else { return false };
    let name = authority.host();
    let is_here = match name.trim_matches(['[', ']']).parse::<IpAddr>() {
        Ok(ip) => ip.is_loopback() || ip == bound || bound.is_unspecified(),
        Err(_) => name.eq_ignore_ascii_case("localhost"),
    };
    is_here && !host.contains('@')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_refused_wherever_the_server_listens() {
        let [loopback, any] = ["127.0.0.1", "0.0.0.0"].map(|ip| ip.parse().unwrap());
        for host in ["localhost", "LocalHost:80", "127.0.0.1:9000", "[::1]:9000"] {
            assert!(is_own(host, loopback) && is_own(host, any), "{host}");
        }
        for host in ["", "a.test", "localhost.a.test:80", "127.0.0.1.a.test", "a.test@localhost"] {
            assert!(!is_own(host, loopback) && !is_own(host, any), "{host}");
        }
        assert!(is_own("192.0.2.7:9000", any) && !is_own("192.0.2.7:9000", loopback));
    }
}
