using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;

namespace SweepCluster.Engine.Planning;

/// <summary>Checks a job whose posterior is the whole fit, and its named priors.</summary>
internal static class PriorChecks
{
    /// <summary>Limits that keep less of a prior than this are taken for a mistake, such as one of units.</summary>
    private const double LeastMass = 1e-12;

    /// <summary>Refuses what such a job has no use for, since it searches no grid and seeks no optimum.</summary>
    public static void Check(Job job)
    {
        var cause = job.Estimate.FirstOrDefault(one => one.Prior is not null) ?? job.Estimate.First(one => one.Shared);
        var place = new JobPlace(JobPart.Estimate, cause.Parameter, cause.Prior is null ? "shared" : "prior");
        var kind = cause.Prior is null ? "a posterior with shared parameters" : "a fit with priors";
        Require.That(
            !job.IsRandom,
            place,
            "A random model cannot have priors or a posterior. Remove them, and estimate each parameter between 'from' and 'to'.");
        Require.That(
            (job.Series.Count == 0 ? job.Fit.Loss : job.Series[0].Loss) != LossKind.Rms,
            place,
            $"The loss is the RMS, but {kind} needs a likelihood. Set one under [fit], such as loss = \"negative-binomial\" for counts.");
        Require.That(
            job.Bootstrap is null,
            new(JobPart.Bootstrap),
            $"The bootstrap refits a grid, and {kind} has none. Its credible intervals take that place, so remove [bootstrap].");
        Require.That(
            job.Optimiser == new OptimiserOptions(),
            new(JobPart.Optimiser),
            $"[optimiser] would have no effect, since {kind} seeks no optimum. Remove it; the sampler's keys are under [posterior].");
        foreach (var (index, settings) in job.Regions.Select((region, i) => ((int?)i, region.Settings)).Prepend((null, job.Grid)))
        {
            if (settings.FirstOrDefault(setting => setting.IsAxis) is { Parameter: var swept })
            {
                throw new JobException(
                    new(JobPart.Setting, swept) { Index = index },
                    $"{swept} is swept, but {kind} searches no grid. Give it one value, or a prior or a range in [estimate].");
            }
        }

        foreach (var name in job.Priors.Select(prior => prior.Parameter))
        {
            var isNamed = job.Estimate.Any(one => one.Parameter == name && one.Prior is not null);
            Require.That(!isNamed, new(JobPart.Prior, name), $"{name} has two priors. Keep one.");
        }
    }

    /// <summary>Checks what shows only once a region's settings meet the priors.</summary>
    public static void Check(RegionPlan region, Job job)
    {
        var space = region.Free;
        _ = space.InOrderOfPriors();
        foreach (var (parameter, written) in space.Parameters.Zip(space.Priors))
        {
            var formulas = parameter.Prior?.Arguments ?? [ParameterSpace.DensityOf(written, space.Kernels.Bound.Model)];
            var graph = new Graph();
            Node[] arguments = [.. formulas.Select(new Scope(graph, space.Kernels.Bound).Of)];
            Require.That(
                Node.Reach(arguments).TrueForAll(node => node.Subroutine is null),
                formulas[0].Place,
                $"The prior of {parameter.Name} cannot depend on the largest_eigenvalue of values that are sampled or set by regions.");
            if (parameter.IsShared)
            {
                CheckSharedPrior(parameter, formulas, arguments, region, job);
            }

            if (parameter.Prior is null)
            {
                continue;
            }

            var mayDiffer = job.Regions.Count > 1 && Array.Exists(arguments, argument => argument.DependsOn(Dependence.Region));
            var where = mayDiffer ? $" in {region.Name}" : "";
            CheckArguments(parameter, arguments, region, where);
            CheckLimits(parameter, arguments, graph, region, where);
        }
    }

    private static void CheckSharedPrior(FreeParameter shared, IReadOnlyList<Formula> formulas, Node[] nodes, RegionPlan region, Job job)
    {
        var place = formulas[0].Place;
        var opening = $"{shared.Name} is shared by all regions, so its prior cannot depend on";
        foreach (var name in NamedPrior.ParametersIn(formulas, region.Free.Kernels.Bound).Select(region.NameOf))
        {
            Require.That(
                !region.Free.Parameters.Any(one => one.Name == name && !one.IsShared),
                place,
                $"{opening} {name}, of which each region has its own. Give {name} shared = true as well.");
            Require.That(
                job.Regions.Count == 1 || !job.Regions[region.Index].Sets(name), place, $"{opening} {name}, which {region.Name} sets.");
        }

        Require.That(
            job.Regions.Count == 1 || !Node.Reach(nodes).Exists(node => node.Leaf?.Source == Source.FirstCount),
            place,
            $"{opening} {Model.FirstCount}, of which each region has its own.");
    }

    /// <summary>A formula of sampled parameters is not looked into. Where it leaves its range, the density is 0.</summary>
    private static void CheckArguments(FreeParameter parameter, Node[] arguments, RegionPlan region, string where)
    {
        var place = NamedPrior.PlaceOf(parameter.Name);
        var distribution = parameter.Prior!.Distribution;
        if (distribution.Objection(Array.ConvertAll(arguments, one => ValueOf(one, region)), needsDensity: true) is { } objection)
        {
            throw new JobException(place, $"In the prior of {parameter.Name}{where}, {objection}.");
        }

        foreach (var (argument, node) in distribution.Arguments.Zip(arguments).Where(one => one.Second.Leaf?.Source == Source.Axis))
        {
            var named = region.Free.Parameters[node.Leaf!.Index];
            foreach (var bound in argument.ForDensity.Bounds.Where(bound => bound.IsLower && LeastOf(named, region) < bound.Limit))
            {
                throw new JobException(
                    place,
                    $"In the prior of {parameter.Name}, {argument.Name} of {distribution.Name} must be {bound}, but {named.Name} may "
                    + $"be less. Give {named.Name} from = {bound.Limit}.");
            }
        }
    }

    private static void CheckLimits(FreeParameter parameter, Node[] arguments, Graph graph, RegionPlan region, string where)
    {
        var (text, distribution, _) = parameter.Prior!;
        var from = Math.Max(parameter.From, ValueOf(graph.Call(distribution.Lowest, arguments), region) ?? double.NegativeInfinity);
        var to = Math.Min(parameter.To, ValueOf(graph.Call(distribution.Highest, arguments), region) ?? double.PositiveInfinity);
        double[] known = [.. arguments.Select(one => ValueOf(one, region)).OfType<double>()];
        var limits = (double.IsFinite(parameter.From), double.IsFinite(parameter.To)) switch
        {
            (true, false) => $"at least {parameter.From}",
            (false, true) => $"at most {parameter.To}",
            _ => $"from {parameter.From} to {parameter.To}",
        };
        Require.That(
            from < to && (known.Length < arguments.Length || distribution.Cdf(known, to) - distribution.Cdf(known, from) >= LeastMass),
            NamedPrior.PlaceOf(parameter.Name),
            $"By its limits and the model's bounds {parameter.Name} is {limits}, which leaves {(from < to ? "next to " : "")}nothing "
            + $"of {text}{where}. Change the prior or the limits.");
        Require.That(
            parameter.Start is not { } start || (start >= from && start <= to),
            new(JobPart.Estimate, parameter.Name, "start"),
            $"The start of {parameter.Name} is a value that its prior and its bounds do not allow{where}.");
    }

    /// <summary>The least value that a parameter may take. It is NaN where that depends on other sampled parameters.</summary>
    private static double LeastOf(FreeParameter parameter, RegionPlan region)
    {
        if (parameter.Prior is not { } prior)
        {
            return parameter.From;
        }

        var graph = new Graph();
        var lowest = graph.Call(prior.Distribution.Lowest, prior.ArgumentsIn(new Scope(graph, region.Free.Kernels.Bound)));
        return Math.Max(parameter.From, ValueOf(lowest, region) ?? double.NaN);
    }

    /// <summary>Null if it depends on a sampled parameter.</summary>
    private static double? ValueOf(Node node, RegionPlan region) =>
        node.DependsOn(Dependence.Axes) ? null : new PointProgram([node]).Run(region.Inputs, [])[0];
}
