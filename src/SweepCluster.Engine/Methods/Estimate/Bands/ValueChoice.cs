using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>Chooses which values are pushed up and down from the estimate. It remembers those that it has chosen.</summary>
internal sealed class ValueChoice
{
    /// <summary>In one choice. The work stays in proportion to that of the profiles.</summary>
    private const int MostValuesPerParameter = 8;

    /// <summary>Two values are highest at nearly the same point if they are this well correlated, and one is pushed for both.</summary>
    private const double Alike = 0.97;

    private readonly List<Candidate> earlier = [];
    private readonly int parameters;
    private readonly double damping;
    private readonly Cholesky precision;

    /// <param name="alone">Of the one region.</param>
    public ValueChoice(Calibration alone)
    {
        parameters = alone.Estimate.Position.Length;
        damping = 2 * alone.Problem.OneSigmaRise(alone.Estimate.Loss);
        var curvature = alone.Objective.Around(alone.Estimate)[0].Curvature;
        precision = new(curvature.Plus(Matrix.Of(parameters, (a, b) => a == b ? damping : 0)));
    }

    /// <summary>Enough values that every other is like one of them, or like one that was chosen before.</summary>
    public Tangent[] Typical(IEnumerable<Tangent> tangents) =>
        Choose(Varying(tangents).FindAll(candidate => !candidate.IsLikeAny(earlier, Alike)), Alike);

    /// <summary>All that vary, unless they are too many.</summary>
    public Tangent[] Every(IEnumerable<Tangent> tangents) => Choose(Varying(tangents), firstAlike: 1 / Alike);

    private List<Candidate> Varying(IEnumerable<Tangent> tangents)
    {
        var candidates = new List<Candidate>();
        foreach (var tangent in tangents)
        {
            var direction = precision.Solve(tangent.Slopes);
            var deviation = Math.Sqrt(Vectors.Dot(tangent.Slopes, direction));

            // The slopes of a value that hardly varies are rounding.
            if (deviation * Math.Sqrt(damping) > 1e-7 * Math.Abs(tangent.Height))
            {
                candidates.Add(new(tangent, direction, deviation));
            }
        }

        return candidates;
    }

    /// <summary>While too many are chosen, values that are less and less alike stand in for each other.</summary>
    private Tangent[] Choose(List<Candidate> candidates, double firstAlike)
    {
        for (var alike = firstAlike; ; alike *= Alike)
        {
            var chosen = new List<Candidate>();
            foreach (var candidate in candidates)
            {
                if (!candidate.IsLikeAny(chosen, alike))
                {
                    chosen.Add(candidate);
                }
            }

            if (chosen.Count <= MostValuesPerParameter * parameters)
            {
                earlier.AddRange(chosen);
                return [.. chosen.SelectMany(one => new[] { one.Tangent, one.Tangent.Negated() })];
            }
        }
    }

    /// <summary>With C the inverse of the precision, the correlation of two values with slopes g and h is gCh / sqrt(gCg hCh).</summary>
    /// <param name="Direction">Cg.</param>
    private sealed record Candidate(Tangent Tangent, double[] Direction, double Deviation)
    {
        public bool IsLikeAny(List<Candidate> others, double alike) =>
            others.Exists(other => Math.Abs(Vectors.Dot(other.Tangent.Slopes, Direction) / Deviation / other.Deviation) > alike);
    }
}
