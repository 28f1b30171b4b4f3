using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Inputs.Data.Places;
using SweepCluster.Inputs.Petab.Formulas;

namespace SweepCluster.Inputs.Petab.Translation;

/// <summary>What the written files call each id. An id keeps its spelling unless that has a meaning in a model or a spec.</summary>
internal sealed class NameBook
{
    private static readonly string[] Reserved =
        [Model.Time, Model.Pi, Model.FirstCount, SeriesOptions.Predicted, "sum", "name", "start", "end", "survey", "from", "until"];

    private readonly Dictionary<string, string> names = new() { [Expr.TimeName] = Model.Time };
    private readonly HashSet<string> taken = [.. Reserved];

    /// <param name="ids">Those of the problem, which have the first claim to their spelling.</param>
    public NameBook(IEnumerable<string> ids)
    {
        foreach (var id in ids.Where(id => Ids.IsId(id) && !Identifiers.IsKeyword(id) && taken.Add(id)))
        {
            names[id] = id;
        }
    }

    /// <summary>The problem's own ids that have another name.</summary>
    public IEnumerable<KeyValuePair<string, string>> Renamed => names.Where(pair => Ids.IsId(pair.Key) && pair.Key != pair.Value);

    /// <summary>Labels for a data file, whose reader does not tell names apart by letter case or by underscores.</summary>
    public static Dictionary<string, string> Labels(IEnumerable<string> names)
    {
        var keys = new HashSet<string>();
        return names.ToDictionary(name => name, name => Numbered(name, "_v").First(label => keys.Add(NameKey.Of(label))));
    }

    public string Of(string id)
    {
        if (!names.TryGetValue(id, out var name))
        {
            var plain = id.TrimStart('#').Replace('.', '_').Replace(':', '_');
            name = Numbered(plain, "_").First(candidate => !Identifiers.IsKeyword(candidate) && taken.Add(candidate));
            names[id] = name;
        }

        return name;
    }

    private static IEnumerable<string> Numbered(string name, string joint) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? name : $"{name}{joint}{number}");
}
