using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Objectives;

namespace SweepCluster.Engine.Methods.Posterior;

/// <summary>
/// Goes from a start up to a mode of one region's posterior, in the non-centred form, and from further starts while they are cheap. Only
/// one start in eight may reach the best mode of a model that oscillates, and all the others may agree on a poor one.
/// </summary>
/// <param name="number">The first search begins where the job says. Each later one starts from the best of more prior draws.</param>
internal sealed class ModeSearch(PosteriorDensity density, Metric identity, int number, RandomStream random)
{
    public const int MostStarts = 8;

    /// <summary>It makes another start if it expects to stay within so many gradients in all.</summary>
    private const int Budget = 1200;

    private const int DrawsForEachNumber = 2;

    /// <summary>How many draws are tried before it gives up on finding a possible point.</summary>
    private const int MostDraws = 500;

    private const int MostGradients = 1500;
    private const int HopsOfEachStepped = 24;
    private const int MostHops = 96;
    private const int GradientsAfterHop = 100;

    /// <summary>The scale of a hop is log-uniform, from the prior's down to this share of it.</summary>
    private const double ShortestHop = 0.05;

    private readonly PosteriorPoint best = density.NewPoint();
    private readonly PosteriorPoint trial = density.NewPoint();

    /// <summary>Where each start ended, unless it found no possible point.</summary>
    public List<ModeMessage> Modes { get; } = [];

    /// <summary>Yields the points to evaluate.</summary>
    public IEnumerable<PosteriorPoint> Run()
    {
        var gradients = 0;
        for (var start = 0; start < MostStarts && gradients * (start + 1) <= Budget * start; start++)
        {
            var points = Start(isGiven: number == 0 && start == 0);
            foreach (var wanted in points.Concat(Ascend(best, MostGradients)).Concat(Hop()))
            {
                gradients++;
                yield return wanted;
            }

            if (best.IsPossible)
            {
                var values = Vectors.Pick(best.Values, density.Prior.PlacesOf(0));
                Modes.Add(new() { Number = number * MostStarts + start, Values = { values }, LogDensity = best.LogDensity });
            }
        }
    }

    private IEnumerable<PosteriorPoint> Start(bool isGiven)
    {
        best.LogDensity = double.NegativeInfinity;
        if (isGiven)
        {
            density.Prior.Invert(density.Prior.Start(), density.Form, best.Coordinates);
            yield return best;
        }

        for (var draw = 0; draw < (best.IsPossible ? DrawsForEachNumber * number : MostDraws); draw++)
        {
            for (var i = 0; i < density.Size; i++)
            {
                trial.Coordinates[i] = random.NextNormal();
            }

            yield return trial;
            KeepTrialIfBetter();
        }
    }

    private IEnumerable<PosteriorPoint> Ascend(PosteriorPoint point, int gradients) =>
        new Lbfgs(density, identity, density.Stepped, point).Run(gradients);

    /// <summary>Basin hopping: it moves one stepped coordinate at a time, and lets the others follow before it judges the move.</summary>
    private IEnumerable<PosteriorPoint> Hop()
    {
        var stepped = density.Stepped;
        var hops = best.IsPossible ? Math.Min(HopsOfEachStepped * stepped.Length, MostHops) : 0;
        for (var hop = 0; hop < hops; hop++)
        {
            trial.CopyFrom(best);
            trial.Coordinates[stepped[hop % stepped.Length]] += random.NextNormal() * Math.Pow(ShortestHop, random.NextDouble());
            foreach (var wanted in Ascend(trial, GradientsAfterHop).Prepend(trial))
            {
                yield return wanted;
            }

            KeepTrialIfBetter();
        }
    }

    private void KeepTrialIfBetter()
    {
        if (trial.LogDensity > best.LogDensity)
        {
            best.CopyFrom(trial);
        }
    }
}
