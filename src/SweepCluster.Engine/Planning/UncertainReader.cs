using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Planning;

/// <summary>Reads the distribution of an uncertain parameter, and works out its arguments in each scenario.</summary>
internal sealed class UncertainReader
{
    /// <summary>Limits that keep less of a distribution than this leave too few digits for its quantiles.</summary>
    private const double LeastMass = 1e-9;

    private readonly Job job;
    private readonly UncertainParameter written;
    private readonly JobPlace place;
    private readonly Distribution form;

    /// <exception cref="JobException">The text is not one distribution of fixed formulas.</exception>
    public UncertainReader(UncertainParameter written, Job job, Model model)
    {
        this.job = job;
        this.written = written;
        place = new(JobPart.Sensitivity, written.Name, "distribution");
        Index = model.FindParameter(written.Name);
        var formula = model.Parse(written.Distribution, place, written.Name);
        if (model.DateFault is { } fault)
        {
            throw fault;
        }

        form = (formula.Terms[^1] as Term.Draw)?.Distribution ?? throw new JobException(
            place, $"{written.Name} needs one distribution, such as Uniform(1, 3). Any arithmetic belongs in its arguments.");
        Arguments = formula.Operands;
        foreach (var argument in Arguments)
        {
            if (argument.Draws.FirstOrDefault() is { } inner)
            {
                throw argument.Fault(inner, "A distribution's argument cannot be another distribution.");
            }

            NameResolver.CheckFixed(model, argument);
        }
    }

    /// <summary>The parameter's place in the model.</summary>
    public int Index { get; }

    public IReadOnlyList<Formula> Arguments { get; }

    /// <summary>The parameter as one scenario has it. Its range is that of the values which a design can give it.</summary>
    /// <param name="values">Of the parameters that the scenario fixes.</param>
    /// <exception cref="JobException">The distribution is unsound, or reaches outside the parameter's bounds.</exception>
    public FreeParameter In(string scenario, BoundModel bound, double[] values)
    {
        var where = job.Simulation!.Scenarios.Count > 1 && Arguments.Any(one => one.Names.Any()) ? $" in {scenario}" : "";
        var arguments = ArgumentsIn(bound, values, where);
        if (form.Objection([.. arguments.Cast<double?>()], needsDensity: true) is { } objection)
        {
            throw new JobException(place, $"In the distribution of {written.Name}{where}, {objection}.");
        }

        var truncated = new TruncatedDistribution(
            form, arguments, written.From ?? double.NegativeInfinity, written.To ?? double.PositiveInfinity);
        Require.That(
            truncated.Mass >= LeastMass,
            place,
            $"The limits of {written.Name} leave too little of {written.Distribution}{where}. Change the distribution or the limits.");
        CheckBounds(truncated, [.. bound.Model.Parameters[Index].Bounds()], where);
        var (from, to) = (truncated.Quantile(SobolSequence.Margin), truncated.Quantile(1 - SobolSequence.Margin));
        return new(Index, written.Name, from, to) { Distribution = truncated };
    }

    private double[] ArgumentsIn(BoundModel bound, double[] values, string where)
    {
        var graph = new Graph();
        var opening = $"The distribution of {written.Name} depends on";
        Node? Fixed(int parameter)
        {
            var name = bound.Model.Parameters[parameter].Name;
            var objection = bound.Bindings[parameter] switch
            {
                Binding.Regional when job.Sensitivity!.Parameters.Any(other => other.Name == name) =>
                    "which is uncertain too, but Sobol indices need independent parameters. In the model, work one of them out from the "
                    + "other and a new parameter, such as their ratio, and make that uncertain",
                Binding.Axis => $"which is swept{where}. Give each of its values a scenario",
                Binding.Default when bound.FormulaOf(parameter) is null => $"which has no value{where}. Set it in the grid",
                _ => null,
            };
            Require.That(objection is null, place, $"{opening} {name}, {objection}.");
            return bound.Bindings[parameter] is Binding.Regional ? graph.Constant(values[parameter]) : null;
        }

        Node[] nodes = [.. Arguments.Select(new Scope(graph, bound) { Override = Fixed }.Of)];
        var namesCount = Node.Reach(nodes).Exists(node => node.Leaf is not null);
        Require.That(!namesCount, place, $"{opening} {Model.FirstCount}, which a simulation does not have.");
        return new PointProgram(nodes).Run(null, []);
    }

    private void CheckBounds(TruncatedDistribution truncated, Bound[] bounds, string where)
    {
        var broken = Array.FindAll(bounds, bound => !bound.Allows(bound.IsLower ? truncated.Least : truncated.Greatest));
        if (broken is not [var first, ..])
        {
            return;
        }

        // A count has a chance of the limit itself, so it must stop at the next whole number.
        double LimitFor(Bound bound) => form.IsDiscrete && double.IsInteger(bound.Limit) && !bound.Allows(bound.Limit)
            ? bound.Limit + (bound.IsLower ? 1 : -1)
            : bound.Limit;

        var end = first.IsLower ? truncated.Lowest : truncated.Highest;
        var reach = double.IsFinite(end) ? $"reaches {end:G6}" : $"has no {(first.IsLower ? "lower" : "upper")} end";
        var from = broken.Where(bound => bound.IsLower).Max(bound => (double?)LimitFor(bound)) ?? written.From;
        var to = broken.Where(bound => !bound.IsLower).Min(bound => (double?)LimitFor(bound)) ?? written.To;
        var limits = (from is null ? "" : $", from = {from}") + (to is null ? "" : $", to = {to}");
        throw new JobException(
            place,
            $"{written.Name} must be {string.Join(" and ", bounds.AsEnumerable())}, but {written.Distribution} {reach}{where}. Choose a "
            + $"distribution within the bounds, or truncate this one: {{ distribution = \"{written.Distribution}\"{limits} }}.");
    }
}
