using SweepCluster.Engine.Jobs;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Methods;
using SweepCluster.Engine.Models;
using SweepCluster.Engine.Planning;
using SweepCluster.Engine.Results;

namespace SweepCluster.Engine.Concluding;

/// <summary>Finds the changes of a projection that have no effect, or only part of one, since all before it stays as fitted.</summary>
internal sealed class LostChanges
{
    private const int MostTimesTried = 1_000;

    private readonly RegionDraft fit;
    private readonly Model model;
    private readonly ProjectedCurves projected;
    private readonly double from;
    private readonly double until;
    private readonly double[] fitted;
    private readonly ProjectedFormulas formulas;

    public LostChanges(RegionDraft fit, ProjectedCurves projected)
    {
        this.fit = fit;
        this.projected = projected;
        model = fit.Plan.Model;
        var inputs = CurveRows.OfProjection(fit.Region, projected.Projection)!;
        (from, until) = (inputs.SwitchTime, inputs.TimeOf(inputs.Rows));
        fitted = fit.Region.Free.Kernels.ParametersAt(inputs, fit.Point);
        formulas = new(fit, projected.Changes);
    }

    /// <summary>A warning's words for each such change.</summary>
    public IEnumerable<string> Find()
    {
        var (none, all) = (Under([]), Under(projected.Changes));
        var moved = projected.Changes.Where(change => change.Value != fitted[model.FindParameter(change.Parameter)]).ToList();

        // An array's elements are taken together, since there may be thousands.
        foreach (var changes in moved.GroupBy(change => ElementName.ArrayOf(change.Parameter)))
        {
            var others = Under(moved.Except(changes));

            // Two changes may each make the other needless, as two factors of 0 do.
            var acts = Acts(others, all) || Acts(none, Under(changes));
            var differing = others.Differences(formulas.Nodes, all);
            var atStart = formulas.SetAtStart.Where(one => differing.Contains(one.Value)).Select(one => one.Name).Take(3).ToList();
            var cause = (atStart, FirstMoved(none, others, all) ?? FirstCurvedSwitchMoved(others, all)) switch
            {
                ([_, ..], _) => $"a projection leaves {string.Join(" and ", atStart)} as fitted",
                (_, { } moment) => $"it matters {When(moment)}, but the projection only begins {When(from)}. "
                    + $"{FatesOfEvents(none, others, all).FirstOrDefault()}Begin it sooner",
                _ when !acts => $"nothing depends on it between the projection's start, {When(from)}, and its end",
                _ => null,
            };
            if (cause is not null)
            {
                var name = changes.ToList() is [var only] ? only.Parameter : changes.Key;
                var effect = acts ? "only part of its effect" : "no effect";
                yield return $"In the projection '{projected.Projection.Name}', the change of {name} has {effect}: {cause}.";
            }
        }
    }

    private LinearParts Under(IEnumerable<AxisValue> changes)
    {
        double[] values = [.. fitted];
        foreach (var (parameter, value) in changes)
        {
            values[model.FindParameter(parameter)] = value;
        }

        // In continuous time, a rate at the first instant alone changes nothing.
        return new(formulas.Nodes, values, model.IsContinuous ? from + 1e-9 * (until - from) : Math.Ceiling(from - 1e-9), until);
    }

    /// <summary>Whether two sets of values may give different curves in the projection's span.</summary>
    private bool Acts(LinearParts one, LinearParts other)
    {
        var differing = one.Differences(formulas.Nodes, other);
        bool Occurs(EventNodes jump, LinearParts parts)
        {
            var (at, every) = (parts.ConstantOf(jump.At), parts.ConstantOf(jump.Every));
            return !(at > until || (at < from && every == 0));
        }

        return formulas.Running.Any(differing.Contains)
            || formulas.Events.Any(jump => (Occurs(jump, one) || Occurs(jump, other)) && jump.All.Any(differing.Contains));
    }

    /// <summary>The first time before the projection to which or from which a change moves a switch, a pulse or an event.</summary>
    /// <param name="others">With every change but the one in question.</param>
    private double? FirstMoved(LinearParts none, LinearParts others, LinearParts all)
    {
        IEnumerable<double?> Moments(LinearParts parts) => formulas.Nodes.Select(node => parts.MomentOf(node, !model.IsContinuous))
            .Concat(formulas.Events.Select(jump => parts.ConstantOf(jump.At)));
        static bool AreApart(double? a, double? b) => a is { } x && b is { } y && Math.Abs(x - y) > 1e-9 * (Math.Abs(x) + Math.Abs(y));

        var start = StartOfRun(none);
        return Moments(none).Zip(Moments(others), Moments(all))
            .Where(times => AreApart(times.First, times.Third) && AreApart(times.Second, times.Third))
            .Where(times => times.First >= start || times.Third >= start)
            .Select(times => (double?)Math.Max(start, Math.Min(times.First!.Value, times.Third!.Value)))
            .Where(time => time < from && AreApart(time, from))
            .Min();
    }

    /// <summary>The same for switches such as <c>floor(t / 7) == week</c>, which are tried at evenly spaced times.</summary>
    private double? FirstCurvedSwitchMoved(LinearParts others, LinearParts all)
    {
        var step = model.IsContinuous ? from / MostTimesTried : Math.Max(1, Math.Ceiling(from / MostTimesTried));
        var times = Enumerable.Range(0, MostTimesTried).Select(i => i * step).TakeWhile(time => time < from);
        var differing = others.Differences(formulas.Nodes, all);
        var switches = formulas.Nodes.FindAll(node => differing.Contains(node) && all.IsCurvedSwitch(node));
        return LinearParts.FirstDifference(switches, others, all, times);
    }

    /// <summary>A sentence for each single event that a change moves across the projection's start.</summary>
    private IEnumerable<string> FatesOfEvents(LinearParts none, LinearParts others, LinearParts all)
    {
        var start = StartOfRun(none);
        foreach (var (jump, (at, _, _)) in model.Events.Zip(formulas.Events).Where(one => one.First.Every is null))
        {
            if (none.ConstantOf(at) is not { } old || all.ConstantOf(at) is not { } moved || others.ConstantOf(at) == moved)
            {
                continue;
            }

            if (old >= from && moved < from)
            {
                yield return $"So the event {jump.Name} is lost: it takes place neither {When(moved)} nor {When(old)}. ";
            }
            else if (old >= start && old < from && moved >= from && moved <= until)
            {
                yield return $"So the event {jump.Name} takes place twice, {When(old)} and {When(moved)}. ";
            }
        }
    }

    /// <summary>Time 0, or the start of the warm-up.</summary>
    private double StartOfRun(LinearParts parts) => -parts.ConstantOf(formulas.WarmUp) ?? 0;

    private string When(double time) => fit.Region.Inputs.When(time);
}
