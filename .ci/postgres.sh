# Sourced by .ci/run: a scratch PostgreSQL server on loopback, removed when the script ends.
pg_bin=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
pg_home=$(mktemp -d)
pg_port=$(python3 -c 'import socket; print(socket.create_server(("127.0.0.1", 0)).getsockname()[1])')
pg_password=$(python3 -c 'import secrets; print(secrets.token_hex(12))')

as_postgres() { (cd "$pg_home" && runuser -u postgres -- "$@" >/dev/null); }
trap 'as_postgres "$pg_bin/pg_ctl" stop -D data -m immediate; rm -rf "$pg_home"' EXIT

echo "$pg_password" >"$pg_home/password"
chown -R postgres "$pg_home"
as_postgres "$pg_bin/initdb" -D data --auth scram-sha-256 --pwfile password --no-sync -E UTF8
as_postgres "$pg_bin/pg_ctl" start -D data -l log -o "-h 127.0.0.1 -p $pg_port -k $pg_home"
export QCLATTICE_TEST_POSTGRES="postgresql://postgres:$pg_password@127.0.0.1:$pg_port/postgres"
