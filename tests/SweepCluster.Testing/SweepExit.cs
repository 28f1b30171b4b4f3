using Xunit;

namespace SweepCluster.Testing;

/// <summary>How a <see cref="SweepProcess"/> ended.</summary>
public sealed record SweepExit(int Code, string Output, string Error)
{
    /// <summary>Asserts the exit code, and that the user saw no stack trace.</summary>
    public SweepExit Expect(int code)
    {
        Assert.True(Code == code, $"sweep exited with {Code}, not {code}.\nStandard output:\n{Output}\nStandard error:\n{Error}");
        Assert.False(Error.Contains("\n   at ", StringComparison.Ordinal), $"sweep printed a stack trace.\n{Error}");
        return this;
    }
}
