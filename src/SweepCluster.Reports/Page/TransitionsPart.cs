namespace SweepCluster.Reports.Page;

/// <summary>A model's transitions, as a diagram and a table. An array is shown once, under its name with indices.</summary>
internal sealed class TransitionsPart(ModelDefinition expanded)
{
    /// <summary>A diagram with more boxes and arrows than this would say less than the table.</summary>
    private const int MostInDiagram = 150;

    /// <summary>A box for each state or array that a transition moves, in the model's order.</summary>
    public FlowGraph Graph { get; } = expanded.Transitions.Count == 0 ? new([], []) : GraphOf(expanded);

    public bool Moves(string state) => Graph.Boxes.Any(box => ElementName.ArrayOf(box.Name) == ElementName.ArrayOf(state));

    public Markup Write()
    {
        if (expanded.Transitions.Count == 0)
        {
            return Markup.Empty;
        }

        var written = expanded.Transitions.Select(one => one with { Name = one.Array ?? one.Name }).Distinct();
        static Markup End(string? state) => state is null ? Markup.Text("outside") : Markup.Code(state);
        var table = Html.Table("words", ["Name", "From", "To", "Rate"], written.Select(one => new[]
        {
            one.About.Length == 0 ? Markup.Code(one.Name) : Markup.Of($"{Markup.Code(one.Name)}<small>{one.About}</small>"),
            End(one.From),
            End(one.To),
            Markup.Of($"{Markup.Code(ModelSection.OnOneLine(one.Rate))}{(one.From is null ? Markup.Text(" in all") : Markup.Empty)}"),
        }));
        return Html.Titled("Transitions", Diagram(), table, Html.Note(Markup.Text(Meaning(expanded))));
    }

    private static FlowGraph GraphOf(ModelDefinition expanded)
    {
        static Dictionary<string, string> Titles(IEnumerable<(string Name, string? Array)> entries, ModelDefinition model)
        {
            var arrays = ModelArray.Among(entries, model);
            string Title(string name) => arrays.GetValueOrDefault(ElementName.ArrayOf(name))?.ToString() ?? name;
            return entries.ToDictionary(one => one.Name, one => Title(one.Name));
        }

        var states = Titles([.. expanded.States.Select(one => (one.Name, one.Array))], expanded);
        var names = Titles([.. expanded.Transitions.Select(one => (one.Name, one.Array))], expanded);
        var flows = ModelChecker.Read(expanded).Transitions.ToLookup(
            one => (From: states.GetValueOrDefault(one.From ?? ""), To: states.GetValueOrDefault(one.To ?? "")), one => names[one.Name]);
        string[] Between(string? from, string? to) => [.. flows[(from, to)].Distinct()];

        var moved = states.Values.Intersect(flows.SelectMany(ends => new[] { ends.Key.From, ends.Key.To }).OfType<string>()).ToList();
        var inner = flows.Select(ends => ends.Key).Where(ends => ends is (not null, not null));
        return new(
            [.. moved.Select(state => new FlowBox(state, Between(null, state), Between(state, null)))],
            [.. inner.Select(ends => new FlowArrow(moved.IndexOf(ends.From!), moved.IndexOf(ends.To!), Between(ends.From, ends.To)))]);
    }

    private Markup Diagram()
    {
        if (Graph.Boxes.Count == 0 || Graph.Boxes.Count + Graph.Arrows.Count > MostInDiagram)
        {
            return Markup.Empty;
        }

        var loops = Graph.Arrows.Any(arrow => arrow.From == arrow.To) ? " A loop leads from one element of an array to another." : "";
        return Markup.Of(
            $"<figure><div class=\"scroll\">{FlowDiagram.Draw(Graph, $"The transitions of {expanded.Name}")}</div>"
            + $"<figcaption>Boxes are states, and arrows the transitions that move them.{loops}</figcaption></figure>");
    }

    private static string Meaning(ModelDefinition model) =>
        $"A rate is for each one in the state that is left, per {model.OneTimeUnit()}. " + model switch
        {
            { RandomStep: not null } =>
                "In each step, those who leave a state are one binomial draw, which its exits share at random in proportion to their "
                + "rates (an Euler-multinomial step). Arrivals from outside are Poisson.",
            { Time: TimeKind.Discrete } =>
                "In each step, the share 1 − exp(−the sum of its rates) leaves a state, and its exits share that in proportion "
                + "to their rates.",
            _ => "A transition's flow is its rate times that state, and adds to the derivatives of the states at its ends.",
        };
}
