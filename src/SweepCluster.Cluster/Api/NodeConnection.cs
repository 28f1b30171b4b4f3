using System.Net;
using System.Net.Security;
using System.Text.Json;
using SweepCluster.Cluster.Service;

namespace SweepCluster.Cluster.Api;

/// <summary>HTTP to one node. Whatever another node might do better fails as <see cref="SweepError.Unavailable"/>.</summary>
internal sealed class NodeConnection : IDisposable
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LongestRequest = TimeSpan.FromMinutes(30);

    private readonly Uri url;
    private readonly ClientOptions options;
    private readonly HttpClient http;
    private SslPolicyErrors certificateErrors;

    public NodeConnection(Uri url, ClientOptions options)
    {
        // The token goes to the node that was named and nowhere else: no proxy, no redirect.
        var handler = new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false, ConnectTimeout = Silence };
        handler.SslOptions.CertificateChainPolicy = options.Authority?.Policy();
        handler.SslOptions.RemoteCertificateValidationCallback =
            (_, _, _, errors) => (certificateErrors = errors) == SslPolicyErrors.None;
        this.url = url;
        this.options = options;
        http = new(handler) { BaseAddress = url, Timeout = LongestRequest };
    }

    /// <summary>A coordinator node has spoken from this address, so a cluster is there and is worth waiting for.</summary>
    public bool HasAnswered { get; private set; }

    public async Task<byte[]> SendAsync(ApiRequest request, CancellationToken cancellation)
    {
        using var message = new HttpRequestMessage(request.Method, SweepRoutes.Root + request.Route);
        message.Headers.Authorization = options.Token is { } token ? new("Bearer", token.Secret) : null;
        if (request.Job is { } job)
        {
            // Asking first means that a refusal arrives as itself, and not as a broken pipe half way through the job.
            message.Headers.ExpectContinue = true;
            message.Headers.Add(SubmissionSource.Header, request.Source);
            message.Content = new ReadOnlyMemoryContent(job) { Headers = { ContentType = new(SweepRoutes.Protobuf) } };
        }

        using var attempt = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var watching = GiveUpIfSilentAsync(attempt);
        try
        {
            using var response = await http.SendAsync(message, attempt.Token);
            var body = await response.Content.ReadAsByteArrayAsync(attempt.Token);
            HasAnswered |= response.IsSuccessStatusCode;
            return response.IsSuccessStatusCode ? body : throw Refusal(response.StatusCode, body);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new SweepServiceException(SweepError.Unavailable, Explain(error), error);
        }
        finally
        {
            await attempt.CancelAsync();
            await watching;
        }
    }

    public void Dispose() => http.Dispose();

    public override string ToString() => url.AbsoluteUri.TrimEnd('/');

    /// <summary>A large job may rightly take minutes, so a frozen or vanished node is told from a busy one by its probe.</summary>
    private async Task GiveUpIfSilentAsync(CancellationTokenSource attempt)
    {
        try
        {
            while (true)
            {
                await Task.Delay(TimeSpan.FromSeconds(2), attempt.Token);
                using var probe = await http.GetAsync(ProbeRoutes.Health[1..], attempt.Token).WaitAsync(Silence);
            }
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException or TimeoutException)
        {
            await attempt.CancelAsync();
        }
    }

    private SweepServiceException Refusal(HttpStatusCode status, byte[] body)
    {
        if (ReadError(body) is not { } message)
        {
            return new(SweepError.Unavailable, $"It answered HTTP {(int)status}, and not as a node would. Is this its --api-port?");
        }

        HasAnswered |= status != HttpStatusCode.MisdirectedRequest;
        return status switch
        {
            HttpStatusCode.MisdirectedRequest => new(SweepError.Unavailable, message),
            HttpStatusCode.Unauthorized =>
                new(SweepError.Invalid, $"{this}: {message} Give the cluster's with --certs, --token-file or SWEEP_TOKEN."),
            _ => new(ErrorResponses.ErrorOf((int)status), message),
        };
    }

    private static string? ReadError(byte[] body)
    {
        try
        {
            return JsonSerializer.Deserialize(body, ApiJson.Default.ApiError)?.Error;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private string Explain(Exception error) => (error as HttpRequestException)?.HttpRequestError switch
    {
        null => "It does not answer.",
        HttpRequestError.NameResolutionError => "That name is not known.",
        HttpRequestError.ConnectionError => $"{error.GetBaseException().Message}. Is the node running, with this --api-port?",
        HttpRequestError.SecureConnectionError => certificateErrors switch
        {
            SslPolicyErrors.None => "It does not speak TLS. Is this its --api-port, and was it started with --certs?",
            SslPolicyErrors.RemoteCertificateNameMismatch =>
                $"Its certificate is not for this name. Add it with `sweep certs --host {url.IdnHost}`, and restart the node.",
            _ => "Its certificate is out of date, or not signed by an authority that is trusted here. Give the cluster's with --certs.",
        },
        _ when url.Scheme == "http" && !HasAnswered => "It closed the connection. Is this its --api-port, and should it be https://?",
        _ => "The connection was lost.",
    };
}
