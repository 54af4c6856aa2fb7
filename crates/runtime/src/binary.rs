//! The binary supervisor file: a magic number, a version, a bincode body, and a CRC-32 of all that.
//!
//! The version and the checksum are four bytes each, little-endian. Lists are decoded an item at a
//! time, so memory follows the bytes that are there and never a count that the file declares.
//!
//! Version 2 is version 1 with the tick's length at the end of the body. A supervisor that has no
//! such length is still written as version 1, so that older releases can read it.

use bincode::config::standard;
use bincode::{BorrowDecode, Encode};

use crate::load::{MAGIC, refuse};
use crate::{Error, Supervisor, SupervisorBuilder, TickLength};

const WITHOUT_TICK_LENGTH: u32 = 1;
const WITH_TICK_LENGTH: u32 = 2;
const MAX_BYTES: usize = 1 << 30;

impl Supervisor {
    /// The bytes of a binary supervisor file, for [`Supervisor::from_bytes`], which reads up to
    /// 1 GiB. The checksum catches damage, not forgery.
    pub fn to_bincode(&self) -> Vec<u8> {
        let row = |state| (self.withhold.row(state), self.next.row(state));
        let states: Vec<_> = (0..self.state_count()).map(row).collect();
        let version =
            if self.tick_length.is_some() { WITH_TICK_LENGTH } else { WITHOUT_TICK_LENGTH };
        let mut bytes = [MAGIC, &version.to_le_bytes()].concat();
        append(&mut bytes, (&self.names, states, self.initial, &self.tick, &self.own_names));
        if let Some(length) = self.tick_length {
            append(&mut bytes, length.as_nanos());
        }
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }
}

fn append(bytes: &mut Vec<u8>, value: impl Encode) {
    bincode::encode_into_std_write(value, bytes, standard()).expect("a vector takes any bytes");
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Supervisor, Error> {
    let (version, mut body) = checked_body(bytes)?;
    let mut builder =
        SupervisorBuilder::new(body.list::<&str>()?.into_iter().map(Into::into).collect());
    for _ in 0..body.item::<u64>()? {
        builder.add_state(body.list::<u32>()?, body.list::<(u32, u32)>()?);
    }
    let mut supervisor = builder.build(body.item()?)?;
    supervisor.tick = body.item::<Option<&str>>()?.map(Into::into);
    if body.item()? {
        supervisor = supervisor.with_own_names(body.list::<(&str, &str)>()?);
    }
    if version == WITH_TICK_LENGTH {
        let length = TickLength::from_nanos(body.item()?);
        supervisor.tick_length = Some(length.ok_or_else(|| damaged("its tick has no length"))?);
    }
    if body.0.is_empty() { Ok(supervisor) } else { Err(damaged("it goes on after its end")) }
}

/// The version and the body.
fn checked_body(bytes: &[u8]) -> Result<(u32, Body<'_>), Error> {
    if bytes.len() > MAX_BYTES {
        return Err(refuse("the file is larger than the limit of 1 GiB"));
    }
    let cut = || damaged("it is cut short");
    let rest = bytes.strip_prefix(MAGIC).ok_or_else(|| damaged("its first bytes are wrong"))?;
    let (version, rest) = rest.split_first_chunk().ok_or_else(cut)?;
    let version = u32::from_le_bytes(*version);
    if !matches!(version, WITHOUT_TICK_LENGTH | WITH_TICK_LENGTH) {
        return Err(refuse(format!(
            "the file has version {version}, and this release reads versions 1 and 2"
        )));
    }
    let (body, checksum) = rest.split_last_chunk().ok_or_else(cut)?;
    if crc32fast::hash(&bytes[..bytes.len() - checksum.len()]) != u32::from_le_bytes(*checksum) {
        return Err(damaged("its checksum does not match"));
    }
    Ok((version, Body(body)))
}

fn damaged(how: &str) -> Error {
    refuse(format!("the binary supervisor file is damaged: {how}"))
}

/// What is left to read.
struct Body<'a>(&'a [u8]);

impl<'a> Body<'a> {
    fn item<T: BorrowDecode<'a, ()>>(&mut self) -> Result<T, Error> {
        let (item, length) = bincode::borrow_decode_from_slice(self.0, standard())
            .map_err(|_| damaged("its contents are malformed"))?;
        self.0 = &self.0[length..];
        Ok(item)
    }

    fn list<T: BorrowDecode<'a, ()>>(&mut self) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        for _ in 0..self.item::<u64>()? {
            items.push(self.item()?);
        }
        Ok(items)
    }
}
