//! A login that hashes the password only for users who exist, and so tells who does.

use std::collections::HashMap;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;

use argon2::{Algorithm, Argon2, Params, Version};
use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::post;
use axum::{Extension, Router};
use timeveil_runtime::{Label, Pacer};
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

use crate::Fallible;

/// The users are `user000` to `user009`.
pub const USERS: u32 = 10;
pub const PASSWORD: &str = "correct horse";

/// Argon2id with 1 MiB and one pass. A real service should ask for far more, but then 20,000
/// hashes would not fit into a minute.
const HASH_KIBIBYTES: u32 = 1024;

type Hash = [u8; 32];
type Accounts = Arc<HashMap<String, Account>>;

struct Account {
    salt: [u8; 16],
    hash: Hash,
}

/// Serves on the loopback interface until it is dropped.
pub struct Server {
    pub address: SocketAddr,
    _runtime: Runtime,
}

pub fn user_name(number: u32) -> String {
    format!("user{number:03}")
}

pub fn start(pacer: &Pacer) -> Fallible<Server> {
    let app =
        Router::new().route("/login", post(login).layer(pacer.layer())).with_state(accounts()?);

    // Hashes get a thread of their own. On a worker, one would delay the replies that fall due, and
    // the system's scheduler would treat that worker differently for a while after.
    let runtime = Builder::new_multi_thread()
        .worker_threads(2)
        .max_blocking_threads(1)
        .enable_all()
        .build()?;
    let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)))?;
    let address = listener.local_addr()?;
    runtime.spawn(axum::serve(listener, app).into_future());
    Ok(Server { address, _runtime: runtime })
}

/// The body is `name:password`. The label only says under which class the time is recorded.
async fn login(State(accounts): State<Accounts>, body: String) -> (StatusCode, Extension<Label>) {
    let class = |name| Extension(Label::new().with_class(name));
    let (name, password) = body.split_once(':').unwrap_or((&body, ""));
    let Some(&Account { salt, hash: expected }) = accounts.get(name) else {
        return (StatusCode::UNAUTHORIZED, class("unknown"));
    };
    let password = password.to_owned();
    let status = match tokio::task::spawn_blocking(move || hash(&password, &salt)).await {
        Ok(Ok(found)) if found == expected => StatusCode::OK,
        Ok(Ok(_)) => StatusCode::UNAUTHORIZED,
        _ => StatusCode::INTERNAL_SERVER_ERROR,
    };
    (status, class("known"))
}

fn accounts() -> Fallible<Accounts> {
    let mut accounts = HashMap::new();
    for number in 0..USERS {
        // These accounts guard nothing. Real salts come from the system's generator.
        let salt = fastrand::u128(..).to_le_bytes();
        accounts.insert(user_name(number), Account { salt, hash: hash(PASSWORD, &salt)? });
    }
    Ok(Arc::new(accounts))
}

fn hash(password: &str, salt: &[u8]) -> Result<Hash, argon2::Error> {
    let cost = Params::new(HASH_KIBIBYTES, 1, 1, None)?;
    let mut hash = Hash::default();
    let argon2 = Argon2::new(Algorithm::Argon2id, Version::V0x13, cost);
    argon2.hash_password_into(password.as_bytes(), salt, &mut hash)?;
    Ok(hash)
}
