//! Look-ups over TLS and through a proxy, all on loopback.

use crate::catalogue::{answer_with, looked_up, record};
use crate::support::{A, Desk, Folder, Run};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use serde_json::json;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

/// The desk never asks a proxy for 127.0.0.1.
const HOST: &str = "127.0.0.2";

fn serve(host: &str, answer: impl Fn(TcpStream) -> io::Result<()> + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind((host, 0)).unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        listener.incoming().for_each(|stream| drop(answer(stream.unwrap())))
    });
    address
}

fn read_head(stream: impl Read) -> String {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

fn answer(mut stream: impl Read + Write, title: &str) -> io::Result<()> {
    read_head(&mut stream);
    stream.write_all(answer_with(&record(A, title)).as_bytes()).and_then(|()| stream.flush())
}

/// Its certificate is signed by the authority in the folder's `authority.pem`.
fn secure_catalogue(folder: &Folder) -> SocketAddr {
    for options in [
        "-subj /CN=authority -keyout authority.key -out authority.pem".to_owned(),
        format!(
            "-subj /CN=catalogue -keyout own.key -out own.pem -CA authority.pem \
             -CAkey authority.key \
             -addext subjectAltName=IP:{HOST} -addext basicConstraints=CA:FALSE"
        ),
    ] {
        let request =
            format!("req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 {options}");
        let made = Run::of(&mut folder.command("openssl", &request), b"");
        assert_eq!(made.status, 0, "{made:?}");
    }
    let chain = vec![CertificateDer::from_pem_slice(&folder.read("own.pem")).unwrap()];
    let key = PrivateKeyDer::from_pem_slice(&folder.read("own.key")).unwrap();
    #[expect(deprecated, reason = "the program uses the same provider")]
    let provider = rustls::crypto::ring::default_provider();
    let config = rustls::ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .and_then(|config| config.with_no_client_auth().with_single_cert(chain, key));
    let config = Arc::new(config.unwrap());
    serve(HOST, move |stream| {
        let connection = rustls::ServerConnection::new(Arc::clone(&config)).unwrap();
        answer(rustls::StreamOwned::new(connection, stream), "Secure")
    })
}

/// It tunnels only to `secure`, and answers plain requests itself. Also gives the requests' heads.
fn proxy(secure: Option<SocketAddr>) -> (String, Arc<Mutex<Vec<String>>>) {
    let heads = Arc::new(Mutex::new(Vec::new()));
    let seen = Arc::clone(&heads);
    let address = serve("127.0.0.1", move |mut client| {
        let head = read_head(&client);
        seen.lock().unwrap().push(head.clone());
        match secure.filter(|secure| head.starts_with(&format!("CONNECT {secure} "))) {
            Some(secure) => {
                let mut server = TcpStream::connect(secure)?;
                client.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
                let (mut from, mut to) = (client.try_clone()?, server.try_clone()?);
                std::thread::spawn(move || io::copy(&mut from, &mut to));
                io::copy(&mut server, &mut client).map(drop)
            }
            None if head.starts_with("CONNECT") => client.write_all(b"HTTP/1.1 403 No\r\n\r\n"),
            None => client.write_all(answer_with(&record(A, "Forwarded")).as_bytes()),
        }
    });
    (format!("http://desk:secret@{address}"), heads)
}

/// Looks a number up with only these variables set, and gives the entry.
fn look_up(catalogue: &str, variables: &[(&str, &str)], outcome: &str) -> serde_json::Value {
    let folder = Folder::new();
    let arguments = format!("desk --db log.db --port 0 --no-open --catalogue {catalogue}");
    let desk = Desk::run(folder.ismn_command(&arguments).env_clear().envs(variables.to_vec()));
    desk.add(json!({ "number": A }));
    looked_up(&desk, A, outcome)
}

#[test]
fn a_catalogue_is_asked_over_tls_only_if_its_authority_is_trusted() {
    let (folder, other) = (Folder::new(), Folder::new());
    let ([secure, _], authorities) = (
        [&folder, &other].map(secure_catalogue),
        [&folder, &other].map(|folder| folder.path("authority.pem").display().to_string()),
    );
    let (catalogue, (proxy, heads)) = (format!("https://{secure}/sru"), proxy(Some(secure)));
    let refused = look_up(&catalogue, &[("SSL_CERT_FILE", &authorities[1])], "failed");
    assert!(refused["lookup_detail"].as_str().unwrap().contains("certificate"), "{refused}");
    for (variable, tunnels) in [("http_proxy", 0), ("https_proxy", 1), ("ALL_PROXY", 2)] {
        let variables = [("SSL_CERT_FILE", &authorities[0][..]), (variable, &proxy)];
        assert_eq!(look_up(&catalogue, &variables, "found")["title"], "Secure");
        assert_eq!(heads.lock().unwrap().len(), tunnels, "{variable}");
    }
}

#[test]
fn a_plain_catalogue_goes_only_through_its_own_proxy_and_without_a_tunnel() {
    let catalogue = format!("http://{}/sru", serve(HOST, |stream| answer(stream, "Direct")));
    let (proxy, heads) = proxy(None);
    for (variables, title) in [
        (&[("https_proxy", &proxy[..])][..], "Direct"),
        (&[("http_proxy", &proxy), ("no_proxy", HOST)], "Direct"),
        (&[("http_proxy", &proxy)], "Forwarded"),
    ] {
        assert_eq!(look_up(&catalogue, variables, "found")["title"], title, "{variables:?}");
    }
    let [head] = &heads.lock().unwrap().clone()[..] else { panic!("not one request") };
    assert!(
        head.starts_with(&format!("GET {catalogue}?")) && head.contains("startRecord=1&"),
        "{head}"
    );
    assert!(head.contains("\nProxy-Authorization: Basic ZGVzazpzZWNyZXQ=\n"), "{head}");
}

#[test]
fn a_socks_proxy_is_used() {
    // It takes one way to log in and an IPv4 address, and then answers as the catalogue.
    let proxy = serve("127.0.0.1", |mut client| {
        client.read_exact(&mut [0; 3])?;
        client.write_all(&[5, 0])?;
        client.read_exact(&mut [0; 10])?;
        client.write_all(&[5, 0, 0, 1, 0, 0, 0, 0, 0, 0])?;
        answer(client, "Through SOCKS")
    });
    let catalogue = format!("http://{}/sru", serve(HOST, |stream| answer(stream, "Direct")));
    let found = look_up(&catalogue, &[("all_proxy", &format!("socks5://{proxy}"))], "found");
    assert_eq!(found["title"], "Through SOCKS");
}
