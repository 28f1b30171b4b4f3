using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Planning;

namespace SweepCluster.Engine.Fitting;

/// <summary>Tells when a fit lies against a bound that the model puts on a derived value. The optimiser stops just short of one.</summary>
internal static class ModelBounds
{
    /// <summary>How short, at most, as a share of a free parameter's range.</summary>
    private const double Clearance = 1e-5;

    public static double[] Moved(double[] position, int axis, double step)
    {
        double[] moved = [.. position];
        moved[axis] += step;
        return moved;
    }

    public static IEnumerable<Constraint> BrokenAt(RegionPlan region, double[] position) =>
        region.Free.Kernels.BrokenAt(region.Inputs, region.Free.ValuesAt(position)).Select(broken => broken.Constraint);

    /// <summary>Every parameter's value, in the model's order. One that lies against a bound which it may equal has that limit.</summary>
    public static double[] ParametersAt(RegionPlan region, double[] position)
    {
        var kernels = region.Free.Kernels;
        var parameters = kernels.ParametersAt(region.Inputs, region.Free.ValuesAt(position));
        var met = Enumerable.Range(0, kernels.Source.Constraints.Count == 0 ? 0 : position.Length)
            .SelectMany(axis => new[] { Moved(position, axis, -Clearance), Moved(position, axis, Clearance) })
            .SelectMany(near => BrokenAt(region, near));
        foreach (var (subject, _, bound, _) in met)
        {
            if (kernels.Bound.Model.FindParameter(subject) is >= 0 and var parameter && bound.Allows(bound.Limit))
            {
                parameters[parameter] = bound.Limit;
            }
        }

        return parameters;
    }
}
