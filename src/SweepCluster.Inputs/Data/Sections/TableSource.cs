using System.Globalization;
using System.Security.Cryptography;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A table that a spec names, as a path alone or as a <c>file</c> with the reader's settings.</summary>
/// <param name="Keys">The spec's table, if it has one.</param>
/// <param name="Identity">The same each time that the spec is read, and for no other table of it that could be read differently.</param>
internal sealed record TableSource(string Path, DataSettings Settings, TomlSection? Keys, string Identity)
{
    public string Name => System.IO.Path.GetFileName(Path);

    /// <param name="ownKeys">The keys that the caller reads.</param>
    public static TableSource Of(TomlValue entry, params string[] ownKeys) =>
        entry.Kind == TomlKind.Section ? Of(entry.AsSection(), ownKeys) : new(entry.AsPath(), new(), null, $"{entry.Offset}");

    /// <param name="ownKeys">The keys that the caller reads.</param>
    public static TableSource Of(TomlSection keys, params string[] ownKeys)
    {
        keys.Allow(["file", .. ownKeys, .. DataSetting.All.Select(setting => setting.Key)]);
        var settings = new DataSettings();
        var typed = new List<string>();
        foreach (var setting in DataSetting.All)
        {
            foreach (var (value, text) in keys.Find(setting.Key) is { } given ? Values(setting, given) : [])
            {
                typed.Add($"{setting.Key}={text}");
                try
                {
                    settings = setting.Apply(settings, text);
                }
                catch (FormatException error)
                {
                    throw value.Error($"'{setting.Key}' is wrong. {error.Message}");
                }
            }
        }

        var file = keys.Require("file", "\"cases.csv\"");
        var source = new TableSource(file.AsPath(), settings, keys, $"{file.Offset} {string.Join('\0', typed)}");
        if (ownKeys.Contains("column"))
        {
            source.Refuse("count_column", "Name the column with column = \"NAME\".");
        }

        return source;
    }

    public T Read<T>(Func<string, bool> isKey, Func<Table, T> read) => TableFile.Read(Path, Settings, isKey, read);

    /// <summary>Refuses a key that would be passed over in silence.</summary>
    public void Refuse(string key, string reason)
    {
        if (Keys?.Find(key) is { } unused)
        {
            throw unused.KeyError($"'{key}' would have no effect here. {reason}");
        }
    }

    public InputFile Hash() => new(Path, Convert.ToHexStringLower(UserFile.Read(Path, SHA256.HashData)));

    private static IEnumerable<(TomlValue, string)> Values(DataSetting setting, TomlValue given)
    {
        if (setting.Key is "where" or "exclude")
        {
            return given.AsSection().Entries.SelectMany(
                column => column.AsList(), (column, value) => (value, $"{column.Key}={Text(value)}"));
        }

        return (setting.Repeats ? given.AsList() : [given]).Select(value => (value, Text(value)));
    }

    private static string Text(TomlValue value) =>
        value.Kind == TomlKind.Number ? value.AsNumber().ToString("R", CultureInfo.InvariantCulture) : value.AsText();
}
