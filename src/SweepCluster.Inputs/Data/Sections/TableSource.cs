using System.Globalization;
using System.Security.Cryptography;
using SweepCluster.Inputs.Data.Settings;
using SweepCluster.Inputs.Data.Tables;
using SweepCluster.Inputs.Text;
using SweepCluster.Inputs.Toml;

namespace SweepCluster.Inputs.Data.Sections;

/// <summary>A table that a spec names, as a path alone or as a <c>file</c> with the reader's settings.</summary>
/// <param name="Keys">The spec's table, if it has one.</param>
internal sealed record TableSource(string Path, DataSettings Settings, TomlSection? Keys)
{
    public string Name => System.IO.Path.GetFileName(Path);

    /// <param name="ownKeys">The keys that the caller reads.</param>
    public static TableSource Of(TomlValue entry, params string[] ownKeys) =>
        entry.Kind == TomlKind.Section ? Of(entry.AsSection(), ownKeys) : new(entry.AsPath(), new(), null);

    /// <param name="ownKeys">The keys that the caller reads.</param>
    public static TableSource Of(TomlSection keys, params string[] ownKeys)
    {
        keys.Allow(["file", .. ownKeys, .. DataSetting.All.Select(setting => setting.Key)]);
        var settings = new DataSettings();
        foreach (var setting in DataSetting.All)
        {
            foreach (var (value, text) in keys.Find(setting.Key) is { } given ? Values(setting, given) : [])
            {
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

        var source = new TableSource(keys.Require("file", "\"cases.csv\"").AsPath(), settings, keys);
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
