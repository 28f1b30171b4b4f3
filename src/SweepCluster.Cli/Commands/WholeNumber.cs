using System.CommandLine;
using System.Globalization;

namespace SweepCluster.Cli.Commands;

internal static class WholeNumber
{
    /// <summary>An option that takes a whole number in a range, and names the range when it is given anything else.</summary>
    public static Option<int?> Option(string name, string description, int least, int most, string helpName = "N") => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
        {
            var typed = result.Tokens[^1].Value;
            var style = least < 0 ? NumberStyles.AllowLeadingSign : NumberStyles.None;
            if (int.TryParse(typed, style, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most)
            {
                return number;
            }

            result.AddError($"{name} takes a whole number from {least} to {most}, not '{typed}'.");
            return null;
        },
    };
}
