namespace SweepCluster.Inputs.Data.Places;

/// <summary>A region as one file knows it: a country, one of its provinces, or one of their counties.</summary>
internal sealed class Area(string name, Area? parent)
{
    public string Name { get; } = NameKey.Tidy(name);

    public string Key { get; } = NameKey.Of(name);

    public Area? Parent => parent;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    public Dictionary<string, Area> Children { get; } = [];

    /// <summary>What the file's code columns call it.</summary>
    public HashSet<string> Codes { get; } = [];

    /// <summary>The name with as much of its address as the file needs, such as "Cook, Illinois".</summary>
    public string Title { get; set; } = "";

    public Place? Place { get; set; }

    /// <summary>Whether no other area of the file has its name.</summary>
    public bool IsUnique { get; set; }

    /// <summary>This area and all that lie within it.</summary>
    public IEnumerable<Area> WithInner => Children.Values.SelectMany(child => child.WithInner).Prepend(this);

    /// <summary>An area is its own rows where it has any, and otherwise the sum of the areas within it.</summary>
    public IEnumerable<Area> Constituents(Func<Area, bool> hasRows) =>
        hasRows(this) ? [this] : Children.Values.SelectMany(child => child.Constituents(hasRows));
}
