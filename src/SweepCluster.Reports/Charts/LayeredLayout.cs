namespace SweepCluster.Reports.Charts;

/// <summary>Something that stands in a layer of a diagram. "Along" is the way in which the layers follow each other.</summary>
/// <param name="length">Its size along.</param>
/// <param name="before">How far it reaches across from its line, toward the top or the left.</param>
/// <param name="after">The same on the other side.</param>
internal sealed class LayerItem(int layer, double length, double before, double after)
{
    public int Layer => layer;

    public double Length => length;

    public double Before => before;

    public double After => after;

    /// <summary>Its place in its layer.</summary>
    public int Order { get; set; }

    public double Across { get; set; }
}

/// <summary>A line between items of neighbouring layers, the earlier first.</summary>
internal sealed record LayerLink(LayerItem From, LayerItem To);

/// <summary>Lays out a layered graph after Sugiyama: it orders each layer for few crossings, and keeps many lines straight.</summary>
internal sealed class LayeredLayout
{
    private const double Spacing = 16;
    private const int Sweeps = 12;

    /// <summary>The gap between two layers grows from the least to the most as the lines in it bend further.</summary>
    private const double LeastGap = 14;
    private const double MostGap = 70;

    private readonly List<LayerItem>[] layers;
    private readonly IReadOnlyList<LayerLink> links;
    private readonly ILookup<LayerItem, LayerItem> earlier;
    private readonly ILookup<LayerItem, LayerItem> later;

    /// <param name="links">Those that should be straight come first.</param>
    public LayeredLayout(IReadOnlyList<LayerItem> items, IReadOnlyList<LayerLink> links)
    {
        this.links = links;
        earlier = links.ToLookup(link => link.To, link => link.From);
        later = links.ToLookup(link => link.From, link => link.To);
        var byLayer = items.ToLookup(item => item.Layer);
        layers = [.. Enumerable.Range(0, items.Max(item => item.Layer) + 1).Select(layer => byLayer[layer].ToList())];
        OrderLayers();
        PlaceAcross(StraightRuns());
        Breadth = items.Max(item => item.Across + item.After);

        var start = 0.0;
        var bands = new List<(double, double)>();
        foreach (var members in layers)
        {
            var end = start + members.Select(item => item.Length).Append(0).Max();
            bands.Add((start, end));
            var widestBend = members.SelectMany(item => later[item], (item, next) => Math.Abs(next.Across - item.Across)).Append(0).Max();
            start = end + Math.Min(LeastGap + (widestBend / 3), MostGap);
        }

        Bands = bands;
    }

    /// <summary>Where each layer starts and ends. Lines bend only in the gaps between them.</summary>
    public IReadOnlyList<(double Start, double End)> Bands { get; }

    public double Length => Bands[^1].End;

    public double Breadth { get; }

    private static bool Cross(LayerLink a, LayerLink b) =>
        a.From.Layer == b.From.Layer && (a.From.Order - b.From.Order) * (a.To.Order - b.To.Order) < 0;

    private static void Number(List<LayerItem> layer)
    {
        foreach (var (order, item) in layer.Index())
        {
            item.Order = order;
        }
    }

    private int Crossings() => links.GroupBy(link => link.From.Layer).Sum(gap => gap.Sum(a => gap.Count(b => Cross(a, b))));

    // Each item goes to the mean place of its neighbours, forward and backward by turns, and the best order is kept.
    private void OrderLayers()
    {
        Array.ForEach(layers, Number);
        var best = layers.ToArray();
        var fewest = int.MaxValue;
        for (var sweep = 0; sweep < Sweeps && fewest > 0; sweep++)
        {
            var isForward = sweep % 2 == 0;
            var neighbours = isForward ? earlier : later;
            for (var step = 1; step < layers.Length; step++)
            {
                var layer = isForward ? step : layers.Length - 1 - step;
                var linked = new Queue<LayerItem>(
                    layers[layer].Where(neighbours.Contains).OrderBy(item => neighbours[item].Average(other => other.Order)));
                layers[layer] = layers[layer].ConvertAll(item => neighbours.Contains(item) ? linked.Dequeue() : item);
                Number(layers[layer]);
            }

            var crossings = Crossings();
            if (crossings < fewest)
            {
                best = [.. layers];
                fewest = crossings;
            }
        }

        best.CopyTo(layers, 0);
        Array.ForEach(layers, Number);
    }

    /// <summary>The chains of items that will lie on one line. None crosses another.</summary>
    private List<List<LayerItem>> StraightRuns()
    {
        var straight = new List<LayerLink>();
        foreach (var link in links)
        {
            if (!straight.Exists(other => other.From == link.From || other.To == link.To || Cross(link, other)))
            {
                straight.Add(link);
            }
        }

        var previous = straight.ToDictionary(link => link.To, link => link.From);
        LayerItem First(LayerItem item) => previous.TryGetValue(item, out var before) ? First(before) : item;
        return [.. layers.SelectMany(layer => layer).GroupBy(First).Select(run => run.ToList())];
    }

    private void PlaceAcross(List<List<LayerItem>> runs)
    {
        double Least(LayerItem item) => layers[item.Layer].ElementAtOrDefault(item.Order - 1) is { } before
            ? before.Across + before.After + Spacing + item.Before
            : item.Before;
        double Most(LayerItem item) => layers[item.Layer].ElementAtOrDefault(item.Order + 1) is { } after
            ? after.Across - after.Before - Spacing - item.After
            : double.PositiveInfinity;

        while (runs.Exists(run => run.Max(Least) > run[0].Across))
        {
            runs.ForEach(run => Move(run, run.Max(Least)));
        }

        // That packs them to one side. Each then moves toward its neighbours, as far as there is room.
        foreach (var run in Enumerable.Repeat(runs, Sweeps).SelectMany(all => all))
        {
            var neighbours = run.SelectMany(item => earlier[item].Concat(later[item])).Except(run).DefaultIfEmpty(run[0]);
            Move(run, Math.Max(run.Max(Least), Math.Min(neighbours.Average(item => item.Across), run.Min(Most))));
        }

        var margin = runs.SelectMany(run => run).Min(item => item.Across - item.Before);
        runs.ForEach(run => Move(run, run[0].Across - margin));

        static void Move(List<LayerItem> run, double across) => run.ForEach(item => item.Across = across);
    }
}
