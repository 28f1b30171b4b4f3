using SweepCluster.Engine.Jobs;

namespace SweepCluster.Engine.Language;

/// <summary>Refuses draws that could only give nonsense. <see cref="NameResolver"/> refuses those in fixed formulas.</summary>
internal static class DrawChecks
{
    public static void Check(Model model)
    {
        foreach (var (name, _, _, formula) in model.Transitions)
        {
            var rate = ConstantValue(formula);
            Require.That(rate is null or >= 0, formula.Place, $"The rate of {name} is {rate:G6}, but must be at least 0.");
        }

        if (!model.HasDraws)
        {
            return;
        }

        foreach (var formula in model.Equations.Where(formula => formula.Draws.Any()))
        {
            ConstantValue(formula);
        }

        if (model.IsContinuous)
        {
            CheckContinuousChanges(model);
            foreach (var flow in model.Flows)
            {
                CheckContinuousFlow(model, flow);
            }
        }
    }

    /// <summary>Null if the formula names anything or draws.</summary>
    /// <exception cref="JobException">A constant argument of a draw is out of range.</exception>
    private static double? ConstantValue(Formula formula) => formula.Evaluate<double?>(
        number => number,
        name => name == Model.Pi ? Math.PI : null,
        (operation, values) => values.All(value => value is not null) ? operation.Apply([.. values.Select(value => value!.Value)]) : null,
        (draw, values) => draw.Distribution.Objection(values) is { } objection ? throw formula.Fault(draw, $"The {objection}.") : null,
        ofArray: (_, _) => null);

    // Noise that is drawn anew in each step, and multiplied by the step's length, fades as the step shrinks.
    private static void CheckContinuousChanges(Model model)
    {
        const string Cause = "In continuous time a change is a rate, so it cannot have a draw";
        const string Advice = "Write it under [transitions], whose rates may have draws, or set time = \"discrete\".";
        bool Draws(IEnumerable<Formula> formulas) => model.WithLets(formulas).Any(part => part.Draws.Any());

        // All together first, since most models pass and a search for each state would take the square of their number.
        if (!Draws(model.Changes))
        {
            return;
        }

        var change = model.Changes.First(one => Draws([one]));
        var through = change.Names.FirstOrDefault(name => Draws([change with { Terms = [name] }]));
        throw through is null
            ? change.Fault(change.Draws.First(), $"{Cause}. {Advice}")
            : change.Fault(through, $"{Cause} (through '{through.Text}'). {Advice}");
    }

    private static void CheckContinuousFlow(Model model, Formula flow)
    {
        var parts = model.WithLets([flow]);
        var count = parts.SelectMany(part => part.Draws).FirstOrDefault(draw => draw.Distribution.IsDiscrete);
        Require.That(
            count is null || parts.SelectMany(part => part.Names).Any(name => name.Text == Model.StepLength),
            flow.Place,
            $"In continuous time a flow is a rate, but {count?.Distribution.Name} gives a count. Draw what one step adds and divide it "
            + "by dt, as in Binomial(recovery * dt, rho) / dt.");
    }
}
