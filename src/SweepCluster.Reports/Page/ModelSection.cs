namespace SweepCluster.Reports.Page;

/// <summary>The model's equations, with each formula as its file has it.</summary>
internal static class ModelSection
{
    public static Markup For(ModelDefinition expanded)
    {
        var model = AsWritten(expanded);
        var transitions = new TransitionsPart(expanded);
        var warmUp = model.WarmUp is null
            ? Markup.Empty
            : Markup.Of($" The states start {Markup.Code(model.WarmUp)} {model.TimeUnitName()} before time 0.");
        Markup[] parts =
        [
            Html.Titled("Indices", Html.Table(
                "words", ["Name", "Runs over"], model.Indices.Select(index => new[] { Markup.Code(index.Name), GroupsOf(index) }))),
            transitions.Write(),
            Equations("States", model.States.Select(state => EquationOf(state, model, transitions.Moves(state.Name)))),
            Equations("Where", model.Lets.Select(let => Equation(let.Name, let.Formula, ""))),
            Equations("Events", model.Events.SelectMany(jump => jump.Changes.Select(change =>
                Equation($"Δ{change.State}", change.Change, jump.Name, ("at", jump.At), ("and then every", jump.Every))))),
            Equations("Outputs", model.Outputs.Select(output => Equation(
                output.Name, output.Value, output.About, ("a flow that starts at", output.Initial), ("delayed by", output.Delay)))),
            Html.Titled(
                "Parameters",
                Html.Table("words", ["Name", "Meaning", "Default", "Bounds"], model.Parameters.Select(parameter => new[]
                {
                    Markup.Code(parameter.Name),
                    Markup.Text(parameter.About),
                    parameter.Default is null ? Markup.Empty : Markup.Code(parameter.Default),
                    Markup.Text(Bounds(parameter)),
                }))),
            Html.Titled("Input series", Html.Table(
                "words", ["Name", "Meaning"], model.Inputs.Select(input => new[] { Markup.Code(input.Name), Markup.Text(input.About) }))),
        ];
        return Markup.Of(
            $"<section id=\"model\" class=\"part\">\n<h2>Equations</h2>\n<p class=\"about\">{TimeOf(model)}{warmUp}</p>\n"
            + $"{Markup.Join(parts, "\n")}\n</section>");
    }

    /// <summary>A formula may run over several lines of its file.</summary>
    public static string OnOneLine(string formula) => string.Join(' ', formula.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static Markup EquationOf(State state, ModelDefinition model, bool isMoved)
    {
        if (state.Change.Length == 0)
        {
            return Equation($"{state.Name} at the start", state.Initial, state.About);
        }

        var left = model.Time == TimeKind.Discrete ? $"Δ{state.Name}" : $"d{state.Name}/dt";
        return Equation(left, isMoved ? $"{state.Change}, and its transitions" : state.Change, state.About, ("starts at", state.Initial));
    }

    /// <summary>The model with one entry for each array, in place of one for each element.</summary>
    private static ModelDefinition AsWritten(ModelDefinition model) => model with
    {
        Parameters = [.. model.Parameters.Select(one => one with { Name = one.Array ?? one.Name }).Distinct()],
        Inputs = [.. model.Inputs.Select(one => one with { Name = one.Array ?? one.Name }).Distinct()],
        Lets = [.. model.Lets.Select(one => one with { Name = one.Array ?? one.Name }).Distinct()],
        States = [.. model.States.Select(one => one with { Name = one.Array ?? one.Name }).Distinct()],
        Outputs = [.. model.Outputs.Select(one => one with { Name = one.Array ?? one.Name }).Distinct()],
        Events =
        [
            .. model.Events.DistinctBy(one => one.Array ?? one.Name).Select(jump => jump with
            {
                Name = jump.Array ?? jump.Name,
                Changes = [.. jump.Changes.Select(one => one with { State = one.Array ?? one.State }).Distinct()],
            }),
        ],
    };

    private static Markup GroupsOf(ModelIndex index) => index switch
    {
        { SameAs: { } other } => Markup.Of($"the same groups as {Markup.Code(other)}"),
        { Count: { } count } => Markup.Text($"1 to {Words.Number(count)}"),
        _ => Markup.Text(string.Join(", ", index.Groups)),
    };

    private static string TimeOf(ModelDefinition model)
    {
        var unit = model.OneTimeUnit();
        var continuous = $"Time is continuous, in {model.TimeUnitName()}, and is integrated by";
        var step = model.Step is { } length ? $"{Words.Number(length)} {model.TimeUnitName()}" : "a quarter of a day";
        var drawn = model.RandomStep is null ? "" : " The model is random: a distribution in a formula is a draw.";
        return model switch
        {
            { States.Count: 0 } => $"The outputs are curves of the time t, in {model.TimeUnitName()}.",
            { Time: TimeKind.Discrete } =>
                $"Time moves in steps of one {unit}, and each change is worked out from the {unit} before's states.",
            { RandomStep: { } longest } =>
                $"Time is continuous, in {model.TimeUnitName()}, and moves in steps of at most {Words.Number(longest)}.",
            { Tolerance: { } error } =>
                $"{continuous} adaptive Dormand-Prince steps, each with a relative error of {Words.Number(error)} at most.",
            _ => $"{continuous} fourth-order Runge-Kutta in steps of at most {step}.",
        } + drawn;
    }

    private static Markup Equations(string title, IEnumerable<Markup> equations) =>
        Markup.Join(equations) is { Source.Length: > 0 } all
            ? Html.Titled(title, Markup.Of($"<dl class=\"equations\">\n{all}</dl>"))
            : Markup.Empty;

    private static Markup Equation(string left, string formula, string about, params (string Words, string? Formula)[] more)
    {
        var notes = more.Where(note => note.Formula is not null).Select(note => Markup.Of($"{note.Words} {Markup.Code(note.Formula!)}"));
        return Markup.Of(
            $"<dt><code>{left} =</code></dt><dd><code>{OnOneLine(formula)}</code><small>"
            + $"{Markup.Join(notes.Prepend(Markup.Text(about)), "; ")}</small></dd>\n");
    }

    private static string Bounds(Parameter parameter)
    {
        (string Sign, double? Limit)[] bounds =
            [("≥", parameter.Min), (">", parameter.Above), ("≤", parameter.Max), ("<", parameter.Below)];
        var given = bounds.Where(bound => bound.Limit is not null);
        return string.Join(", ", given.Select(bound => $"{bound.Sign}\u00A0{Words.Number(bound.Limit!.Value)}"));
    }
}
