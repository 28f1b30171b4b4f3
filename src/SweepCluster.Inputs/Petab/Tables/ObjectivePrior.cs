using SweepCluster.Engine.Jobs;
using SweepCluster.Inputs.Petab.Formulas;
using static SweepCluster.Inputs.Petab.Formulas.FormulaWriter;

namespace SweepCluster.Inputs.Petab.Tables;

/// <summary>Reads a parameter's objective prior as one of our distributions of its value, or as a narrower range.</summary>
internal static class ObjectivePrior
{
    /// <summary>Over all of a parameter's range, it is PEtab's way to say that there is no prior.</summary>
    public const string Flat = "parameterScaleUniform";

    private const string Arguments = "objectivePriorParameters";

    /// <summary>Bounds are often written with fewer digits on one scale than on the other.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The parameter under its prior, which is <paramref name="bounds"/> itself where that says no more.</summary>
    /// <param name="bounds">The parameter's own range.</param>
    /// <param name="scale">The parameter's scale: lin, log or log10.</param>
    public static EstimatedParameter Read(TsvRow row, EstimatedParameter bounds, string scale)
    {
        var type = row.Choice(
            "objectivePriorType",
            [Flat, "uniform", "normal", "laplace", "logNormal", "logLaplace", "parameterScaleNormal", "parameterScaleLaplace"]);
        if (type == Flat && row[Arguments] is "")
        {
            return bounds;
        }

        var (a, b) = ReadArguments(row, type, bounds);
        var isOfLog = bounds.LogScale && type.StartsWith("parameterScale", StringComparison.Ordinal);
        if (isOfLog && scale == "log10")
        {
            (a, b) = (a * Math.Log(10), b * Math.Log(10));
        }

        if (type is Flat or "uniform")
        {
            return isOfLog ? Uniform(row, bounds, Math.Exp(a), Math.Exp(b), isLog: true) : Uniform(row, bounds, a, b, isLog: false);
        }

        if (b <= 0)
        {
            throw row.Error(Arguments, $"The second parameter of the prior of {bounds.Parameter} is its spread, which must be above 0.");
        }

        var distribution = (type, isOfLog) switch
        {
            ("logNormal", _) or ("parameterScaleNormal", true) => $"LogNormal(meanlog = {Number(a)}, sdlog = {Number(b)})",
            ("logLaplace", _) or ("parameterScaleLaplace", true) => $"LogLaplace({Number(a)}, {Number(b)})",
            ("normal" or "parameterScaleNormal", _) => $"Normal({Number(a)}, {Number(b)})",
            _ => $"Laplace({Number(a)}, {Number(b)})",
        };
        return bounds with { LogScale = false, Prior = distribution };
    }

    /// <summary>A uniform prior with no parameters spans the bounds.</summary>
    private static (double, double) ReadArguments(TsvRow row, string type, EstimatedParameter bounds)
    {
        if (type == "uniform" && row[Arguments] is "")
        {
            return (bounds.From, bounds.To);
        }

        return row[Arguments].Split(';', StringSplitOptions.TrimEntries) is [not "" and var first, not "" and var second]
            && row.Value(Arguments, first) is Expr.Number a
            && row.Value(Arguments, second) is Expr.Number b
                ? (a.Value, b.Value)
                : throw row.Error(Arguments, $"The prior '{type}' of {bounds.Parameter} needs two numbers in '{Arguments}', as in 0;1.");
    }

    /// <summary>A flat prior narrows the range. It needs a distribution only if it is flat on another scale.</summary>
    private static EstimatedParameter Uniform(TsvRow row, EstimatedParameter bounds, double from, double to, bool isLog)
    {
        var range = bounds with
        {
            From = from > bounds.From + (Rounding * Math.Abs(bounds.From)) ? from : bounds.From,
            To = to < bounds.To - (Rounding * Math.Abs(bounds.To)) ? to : bounds.To,
        };
        if (range.From >= range.To)
        {
            throw row.Error(Arguments, $"The prior of {bounds.Parameter} allows no value between its bounds.");
        }

        return isLog == bounds.LogScale
            ? range
            : range with { LogScale = false, Prior = $"Uniform({Number(range.From)}, {Number(range.To)})" };
    }
}
