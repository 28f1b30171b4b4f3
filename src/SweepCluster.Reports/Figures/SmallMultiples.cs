namespace SweepCluster.Reports.Figures;

/// <summary>One figure for an array's curves: a small chart for each element, all on the same scales.</summary>
internal static class SmallMultiples
{
    public const int MostPanels = 36;

    /// <summary>The names of curves, with the elements of each array together. A scalar is alone under its own name.</summary>
    public static IEnumerable<IGrouping<string, T>> ByArray<T>(this IEnumerable<T> curves, Func<T, string> name) =>
        curves.GroupBy(curve => ElementName.ArrayOf(name(curve)));

    public static bool IsElement(string name) => ElementName.ArrayOf(name) != name;

    /// <param name="elements">Of one array. Those past <see cref="MostPanels"/> are left out.</param>
    /// <param name="y">The panels have no room for its title, so its unit goes into the figure's.</param>
    /// <param name="draw">Draws the element at a place in the list.</param>
    public static Figure Of(
        string kind,
        ModelDefinition model,
        string subject,
        IReadOnlyList<string> elements,
        Scale x,
        Scale y,
        Action<Chart, int> draw,
        Markup caption)
    {
        var array = ElementName.ArrayOf(elements[0]);
        var count = Math.Min(elements.Count, MostPanels);
        var columns = count <= 6 ? Math.Min(count, 2) : 4;
        var panels = new List<(Label Name, Chart Chart)>();
        for (var i = 0; i < count; i++)
        {
            // Every tick of a whole figure would not fit, and one row of labels serves a column.
            var isLowest = i + columns >= count;
            var across = x with { Ticks = Thinned(x.Ticks, 3, isLowest), Title = isLowest ? x.Title : "" };
            var chart = new Chart(across, y with { Ticks = Thinned(y.Ticks, 4, i % columns == 0), Title = "" });
            draw(chart, i);
            panels.Add((string.Join(", ", ElementName.Parse(elements[i])!.Subscripts), chart));
        }

        var title = Quantities.Title(array, model.About(elements[0]), y.Unit);
        var some = count < elements.Count ? $"the first {count} of its {Words.Number(elements.Count)} elements" : "each group";
        var cut = Chart.CutNote(panels.ConvertAll(panel => panel.Chart));
        return new(
            Figure.Named(kind, array),
            FigureLayout.Panels(title, subject, panels, columns),
            Markup.Of($"{Markup.Code(array)} for {some}, all on one scale.{caption}{cut}"))
        {
            Columns = (columns + 1) / 2,
        };
    }

    private static Tick[] Thinned(IReadOnlyList<Tick> ticks, int most, bool areLabelled)
    {
        var stride = (ticks.Count + most - 1) / most;
        return [.. ticks.Where((_, i) => i % stride == 0).Select(tick => areLabelled ? tick : tick with { Label = "" })];
    }
}
