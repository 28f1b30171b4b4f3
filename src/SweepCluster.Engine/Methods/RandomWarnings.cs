using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Methods;

/// <summary>Says where a random model's whole numbers or its steps make it something else than its formulas suggest.</summary>
internal static class RandomWarnings
{
    /// <summary>Of a rate times the step. At this, steps make the mean stay in a state 27 % longer than the rate says.</summary>
    private const double MostPerStep = 0.5;

    /// <param name="point">A value for each of the region's free parameters.</param>
    public static IEnumerable<Warning> Of(SimulatorPool pool, RegionPlan region, double[] point)
    {
        var model = region.Kernels.Bound.Model;
        var ofRounding = region.Free.Kernels.Get<RoundingCheck>().Of(pool, region.Inputs, point);
        Warning?[] ofSteps = model.IsContinuous ? [FadingNoise(model), LongStep(pool, region, point)] : [];
        return ofRounding.Concat(ofSteps.OfType<Warning>());
    }

    private static Warning? FadingNoise(Model model)
    {
        bool Fades(ModelTransition transition)
        {
            var parts = model.WithLets([transition.Rate]);
            return parts.Exists(part => part.Draws.Any())
                && !parts.SelectMany(part => part.Names).Any(name => model.Symbols[name.Text].Kind == SymbolKind.StepLength);
        }

        return model.Transitions.FirstOrDefault(Fades) is not { } fading ? null : new(
            WarningKind.Noise,
            null,
            $"The rate of {fading.Name} has a draw that is made anew in every step but does not depend on dt, so its noise fades as the "
            + "step gets shorter. Scale it, as in Gamma(mean = 1, sd = sigma / sqrt(dt)).");
    }

    /// <summary>Each exit's rate times the step is averaged over those who take it, in the model's means.</summary>
    private static Warning? LongStep(SimulatorPool pool, RegionPlan region, double[] point)
    {
        var (model, inputs) = (region.Kernels.Bound.Model, region.Inputs);
        var exits = model.Transitions.Where(one => one.From is not null).ToList();
        if (exits.Count == 0)
        {
            return null;
        }

        Series[] traced = [.. model.Series.Take(model.Initials.Count), .. exits.Select(one => new Series($"rate:{one.Name}", one.Rate))];
        var tracer = new Tracer(pool, region.Free.Kernels, inputs, traced).Run(point);
        double PerStep(ModelTransition exit, int place)
        {
            var (present, rates) = (tracer.Curve(model.Symbols[exit.From!].Index, 0), tracer.Curve(model.Initials.Count + place, 0));
            var (weighted, leaving) = (0.0, 0.0);
            for (var row = 0; row < inputs.Rows; row++)
            {
                var perRow = rates[row] * (inputs.TimeOf(row + 1) - inputs.TimeOf(row));
                leaving += present[row] * perRow;
                weighted += present[row] * perRow * perRow / inputs.Timeline.StepsPerRow;
            }

            return weighted / leaving;
        }

        var (fastest, perStep) = exits.Zip(exits.Select(PerStep)).MaxBy(exit => exit.Second);
        return !(perStep > MostPerStep + 1e-9) ? null : new(
            WarningKind.IntegrationStep,
            null,
            $"The step is long for {fastest.Name}, whose rate times the step is about {perStep:G2}. People then stay in {fastest.From} "
            + $"{100 * (perStep / (1 - Math.Exp(-perStep)) - 1):F0} % longer than that rate says. Set a shorter step under [random].");
    }
}
