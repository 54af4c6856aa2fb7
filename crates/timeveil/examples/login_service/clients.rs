//! Clients that time wrong logins, as someone would who wants to know which users exist.
//!
//! After a rush, requests arrive at a steady rate, however long the replies take. So the service
//! has the same load with the gate as it had while its timings were recorded.

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::task::JoinSet;

use crate::Fallible;
use crate::service::{USERS, user_name};

pub const REQUESTS_EACH_SECOND: u32 = 500;
/// So many logins come at once at the start. A plan must cover the peak load and not only the usual
/// one. Its moment then also comes long after a usual hash, whose traces in the caches are gone.
const RUSH: u32 = 64;
/// With the server's ends, these stay under the usual limit of 1,024 open files.
const MOST_CONNECTIONS: usize = 400;
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Timing {
    pub class: &'static str,
    pub time: Duration,
}

/// Times `count` wrong logins in random order, half of them of users who exist.
#[tokio::main(flavor = "current_thread")]
pub async fn time_logins(server: SocketAddr, count: usize) -> Fallible<Vec<Timing>> {
    let mut exists: Vec<bool> = (0..count).map(|number| number % 2 == 0).collect();
    fastrand::shuffle(&mut exists);

    let (mut under_way, mut idle, mut timings) = (JoinSet::new(), Vec::new(), Vec::new());
    let (start, interval) = (Instant::now(), Duration::from_secs(1) / REQUESTS_EACH_SECOND);
    for (number, exists) in (0u32..).zip(exists) {
        tokio::time::sleep_until((start + interval * number.saturating_sub(RUSH)).into()).await;
        loop {
            let is_full = under_way.len() == MOST_CONNECTIONS;
            let ended =
                if is_full { under_way.join_next().await } else { under_way.try_join_next() };
            let Some(ended) = ended else { break };
            let (connection, timing) = ended??;
            idle.push(connection);
            timings.push(timing);
        }
        let connection = idle.pop();
        under_way.spawn(async move {
            let (connection, timing) = wrong_login(server, connection, exists).await?;
            Fallible::Ok((connection, (number, timing)))
        });
    }
    for ended in under_way.join_all().await {
        timings.push(ended?.1);
    }
    // In the order of sending, since the order of the replies depends on the class.
    timings.sort_by_key(|&(number, _)| number);
    Ok(timings.into_iter().map(|(_, timing)| timing).collect())
}

async fn wrong_login(
    server: SocketAddr,
    connection: Option<TcpStream>,
    exists: bool,
) -> Fallible<(TcpStream, Timing)> {
    let mut connection = match connection {
        Some(open) => open,
        None => TcpStream::connect(server).await?,
    };
    let (class, first_user) = if exists { ("known", 0) } else { ("unknown", USERS) };
    let name = user_name(first_user + fastrand::u32(..USERS));
    let (status, time) = login(&mut connection, &name, "a wrong guess").await?;
    if status != 401 {
        return Err(format!("a wrong login was answered with {status}").into());
    }
    Ok((connection, Timing { class, time }))
}

/// The status of the response, which has no body, and the time until it had come.
pub async fn login(
    connection: &mut TcpStream,
    name: &str,
    password: &str,
) -> Fallible<(u16, Duration)> {
    let body = format!("{name}:{password}");
    let head = format!("POST /login HTTP/1.1\r\nhost: localhost\r\ncontent-length: {}", body.len());
    let (request, mut response) = (format!("{head}\r\n\r\n{body}"), Vec::with_capacity(512));

    let start = Instant::now();
    connection.write_all(request.as_bytes()).await?;
    while !response.ends_with(b"\r\n\r\n") {
        if tokio::time::timeout(PATIENCE, connection.read_buf(&mut response)).await?? == 0 {
            return Err("the server closed the connection".into());
        }
    }
    let time = start.elapsed();
    let status =
        str::from_utf8(&response)?.split(' ').nth(1).ok_or("the response has no status")?;
    Ok((status.parse()?, time))
}
