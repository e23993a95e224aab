"""The database: its schema, migrations, connections and backups."""
