namespace SweepCluster.Inputs.Data.Places;

/// <summary>A country, or a state or province of one.</summary>
/// <param name="Code">Its ISO 3166 code, such as GB or US-NY.</param>
internal sealed record Place(string Code)
{
    /// <summary>The code of the country that it lies in, or nothing if it is a country.</summary>
    public string Within { get; } = Code.Length > 2 ? Code[..2] : "";
}

/// <summary>The names, aliases and codes of all countries, and of the states and provinces of a few.</summary>
internal static class KnownPlaces
{
    private static readonly Dictionary<string, List<Place>> Places = Load();

    /// <summary>Every place that goes by the name, countries first. Georgia, MD and WA are each more than one.</summary>
    public static IReadOnlyList<Place> Find(string name) => Places.GetValueOrDefault(Key(name)) ?? [];

    /// <param name="within">The code of a country, or nothing to find a country.</param>
    public static Place? Find(string name, string within) => Find(name).FirstOrDefault(place => place.Within == within);

    /// <summary>Every place with a name or a code that starts so.</summary>
    public static HashSet<Place> StartingWith(string start)
    {
        var key = Key(start);
        return [.. Places.Where(named => named.Key.StartsWith(key, StringComparison.Ordinal)).SelectMany(named => named.Value)];
    }

    /// <summary>Whether a word can hardly be anything but a place. Most codes are other words too.</summary>
    public static bool IsPlainly(string name) => (name.Length > 3 || name is "UK" or "US" or "USA") && Find(name).Count > 0;

    /// <summary>Whether two names are spelt alike, or can be names of one place.</summary>
    public static bool AreSame(string one, string other) => NameKey.Of(one) == NameKey.Of(other) || Find(one).Intersect(Find(other)).Any();

    /// <summary>Whether the first can be a state or province of the second.</summary>
    public static bool LiesIn(string inner, string outer) => Find(inner).Any(place => Find(outer).Contains(new(place.Within)));

    private static string Key(string name)
    {
        bool StartsWith(string word) => name.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        if (StartsWith("The "))
        {
            return NameKey.Of(name[4..]);
        }

        return NameKey.Of(StartsWith("St ") || StartsWith("St.") ? $"Saint{name[2..]}" : name);
    }

    private static Dictionary<string, List<Place>> Load()
    {
        using var lines = new StreamReader(typeof(KnownPlaces).Assembly.GetManifestResourceStream("places.txt")!);
        var places = new Dictionary<string, List<Place>>();
        while (lines.ReadLine() is { } line)
        {
            var names = line.StartsWith('#') ? [] : line.Split('|');
            foreach (var name in names)
            {
                var key = Key(name);
                places.TryAdd(key, []);
                places[key].Add(new(names[0]));
            }
        }

        return places;
    }
}
