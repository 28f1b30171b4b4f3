// The samples share one namespace, so only their folders tell the layers apart.
namespace SweepCluster.Cli.Tests.Layers.Samples;

internal static class Upper
{
    public static int Value() => InBody.Value();
}

internal enum UpperKind
{
    Only,
}

internal sealed class UpperException : Exception;
