using System.Globalization;

namespace SweepCluster.Cluster.Postgres;

/// <summary>
/// The value of each of libpq's keywords. As in libpq, it comes from the database's text, else from the service file, else from the
/// environment. A value that is given as empty hides those behind it.
/// </summary>
internal sealed class Parameters
{
    private readonly Dictionary<string, (string Value, string? Source)> values = [];

    /// <exception cref="FormatException">A value is bad or cannot be followed, or the service is not known.</exception>
    public Parameters(IReadOnlyDictionary<string, string> given)
    {
        AddDefaults(given, source: null);
        if ((given.GetValueOrDefault("service") ?? Environment.GetEnvironmentVariable("PGSERVICE")) is { } service)
        {
            var (path, settings) = ServiceFile.Find(service);
            AddDefaults(settings, path);
        }

        foreach (var keyword in Keyword.All)
        {
            if (keyword.Variable is { } variable && Environment.GetEnvironmentVariable(variable) is { } value)
            {
                values.TryAdd(keyword.Name, (value, variable));
            }
        }

        if (Environment.GetEnvironmentVariable("PGREQUIRESSL") is ['1', ..])
        {
            values.TryAdd("sslmode", ("require", "PGREQUIRESSL"));
        }

        foreach (var keyword in Keyword.All)
        {
            Check(keyword);
        }
    }

    /// <summary>Null if the keyword has no value, or an empty one.</summary>
    public string? this[string keyword] => values.GetValueOrDefault(keyword).Value is { Length: > 0 } value ? value : null;

    public bool IsGiven(string keyword) => values.ContainsKey(keyword);

    public int? Number(string keyword)
    {
        if (!IsGiven(keyword))
        {
            return null;
        }

        return int.TryParse(this[keyword], NumberStyles.Integer, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Refuse(keyword, "has a bad value. It should be a whole number");
    }

    /// <summary>An error that names the keyword, and where its value came from.</summary>
    public FormatException Refuse(string keyword, string fault)
    {
        var source = values.GetValueOrDefault(keyword).Source;
        return new($"The database's {keyword}{(source is null ? "" : $" (from {source})")} {fault}.");
    }

    private void AddDefaults(IReadOnlyDictionary<string, string> defaults, string? source)
    {
        foreach (var (keyword, value) in defaults)
        {
            values.TryAdd(keyword, (value, source));
        }
    }

    private void Check(Keyword keyword)
    {
        if (values.GetValueOrDefault(keyword.Name).Value is not { } value)
        {
            return;
        }

        if (keyword.Choices?.Contains(value) == false)
        {
            throw Refuse(keyword.Name, $"has a bad value. It should be one of {string.Join(", ", keyword.Choices)}");
        }

        if (value.Length > 0 && keyword.Supported?.Contains(value) == false)
        {
            var exception = keyword.Supported.Length > 0 ? $", except as {string.Join(" or ", keyword.Supported)}" : "";
            throw Refuse(keyword.Name, $"is not supported{exception}");
        }
    }
}
